"""The loan's form: typed text in, an `engine.Loan` out."""
