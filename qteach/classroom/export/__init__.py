"""`qlib class export`: marks as a table, plain or for an LMS."""
