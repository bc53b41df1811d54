"""Inputs, results and presets of the processes that judge a stock by its lengths."""
