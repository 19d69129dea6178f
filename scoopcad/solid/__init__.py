"""The scoop as a solid: planned with NumPy, then built by CadQuery in its own process."""
