"""The built-in scoop templates, shipped as `scoopcad.templates`."""
