"""The science. Engines know nothing of HTTP, SQL or files."""
