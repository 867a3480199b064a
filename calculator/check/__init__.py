"""The lender check: its form, its findings in words, and its API."""
