"""Reports: a page for a browser, and the same figures and tables for Python."""
