"""Reading what people type, and writing figures for them to read."""
