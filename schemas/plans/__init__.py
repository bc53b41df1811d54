"""Inputs, results and presets of the plans, which mix reef, closures, effort and a size limit."""
