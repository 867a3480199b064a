"""Comparing offers: the form, the verdict, its chart and its API."""
