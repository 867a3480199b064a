"""What every page shares: the workspace, live results, and helpers for the API."""
