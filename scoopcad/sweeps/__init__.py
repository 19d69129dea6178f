"""Many designs, and a table that compares them."""
