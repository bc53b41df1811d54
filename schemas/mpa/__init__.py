"""Inputs, results and presets of the protected-area processes."""
