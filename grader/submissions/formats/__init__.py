"""Bytes to tables: delimited text, spreadsheets, TOML, JSON and zips."""
