"""Inputs, results and presets of the Leslie processes."""
