"""`qlib class grade --from`, `match` and `undo`: take work in."""
