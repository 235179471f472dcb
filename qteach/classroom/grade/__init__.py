"""`qlib class grade`: repair, run and mark each submission."""
