"""From measurements to fluids: rheometer files and fits."""
