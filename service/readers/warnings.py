"""The meaning of each warning that reading a file can raise."""

WARNINGS: dict[str, str] = {}
