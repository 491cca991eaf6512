"""The installed geometries, and what each takes and gives."""
