"""Water temperature records, in each of their layouts."""
