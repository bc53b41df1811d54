"""Geography for any family: shorelines, planning units, dispersal and home ranges."""
