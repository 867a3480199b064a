"""Reads payments from a bank's file or a paste.

A file goes `cells` → `columns` → `transactions` → `payees` → `classify`, and ends as an `Edit`.
Of a workbook, `sheets` first picks the sheet.
"""
