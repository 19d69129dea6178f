"""Measurements of the finished part."""
