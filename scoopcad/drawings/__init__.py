"""Contact patterns as files: SVG, DXF, pixel fields, and sections of solids."""
