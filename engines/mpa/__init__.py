"""Networks of protected areas, by dispersal per recruit (White, Botsford, Moffitt and Fischer 2010)."""
