"""Life histories, and the library of species."""
