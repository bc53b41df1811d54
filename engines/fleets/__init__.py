"""Prices, trip costs, and what each fishing rule earns the fleets (Stevens 2018)."""
