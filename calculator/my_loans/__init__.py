"""One debt schedule for all of a company's loans, as a page, Excel and PDF."""
