"""Problem sets: TOML to JSON Schema to worksheets, each student's numbers, and the keys."""
