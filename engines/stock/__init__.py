"""Mortality and stock status from the lengths of landed fish (Stevens 2018)."""
