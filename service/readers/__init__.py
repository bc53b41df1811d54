"""People's files: from bytes to cells, and from cells to each layout."""
