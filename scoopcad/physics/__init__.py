"""What the contact model says about a pattern in millimetres."""
