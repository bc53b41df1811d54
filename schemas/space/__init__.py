"""Coasts, maps and layers."""
