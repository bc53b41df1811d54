"""The HTTP API: OGC API - Processes and what surrounds it."""
