"""`qlib class release`: check an assignment and hand it out."""
