"""Numbers by year and age, in each of their layouts."""
