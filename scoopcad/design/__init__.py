"""What the user asks for: units, parameters, templates and print profiles."""
