"""The database: SQLite or PostgreSQL. It holds what was handed in, never a computed mark."""
