"""Contact patterns as outlines in millimetres, and the 2D files that hold them."""
