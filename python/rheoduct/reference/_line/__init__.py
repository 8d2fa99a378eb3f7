"""Lines in plain Python."""
