"""`qlib class due`, `extend` and `received`: what late work loses."""
