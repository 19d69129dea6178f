"""Dimensionless contact mechanics and search."""
