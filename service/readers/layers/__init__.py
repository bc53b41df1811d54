"""GIS layers, in each of their formats."""
