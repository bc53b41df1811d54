"""Biomass through time in a reef's food web (Gomez 2015)."""
