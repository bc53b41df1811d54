"""What each process takes and returns, with the presets and the species library."""
