"""Asks what happened to a loan in the borrower's words, and writes the fields for it."""
