"""Case files: a line, a fluid and an operating point in TOML, with units and uncertainty."""
