"""Meshes, the files that hold them, and writing results without losing earlier ones."""
