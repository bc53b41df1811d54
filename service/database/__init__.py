"""PostgreSQL: the tables, the migrations and the embedded server."""
