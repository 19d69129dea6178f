"""Printable scoops whose claws are optimized by contact mechanics."""
