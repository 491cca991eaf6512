"""Reading a problem set's TOML and checking its shape, before anything is solved."""
