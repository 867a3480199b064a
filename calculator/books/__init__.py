"""The Books tab: year-end figures, journal entries and matching a ledger."""
