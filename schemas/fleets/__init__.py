"""Inputs, results and presets of the market and fleet processes."""
