"""Turns the rows of a lender's schedule or history into the engine's lines."""
