"""Inputs, results and presets of the reef production processes."""
