"""Inputs, result and presets of the food web."""
