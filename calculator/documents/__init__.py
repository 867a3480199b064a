"""One table model and one chart model, drawn as HTML, PDF, Excel and CSV."""
