"""Reads files and pasted text as rows of cells, and cells as dates and amounts."""
