"""A loan's history of payments: entered, edited, and set beside the contract."""
