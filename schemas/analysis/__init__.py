"""Inputs, results and presets of the studies."""
