"""`qlib class init`, `add` and `hub`: make a class folder."""
