"""Models as TOML files."""
