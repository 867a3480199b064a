"""The Refinance tab and its API: keep a loan, or replace it with a new one."""
