"""The Payoff, Coverage and Solve tabs, and their API."""
