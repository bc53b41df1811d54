"""Fish lengths, in each of their layouts."""
