"""A student's side: checks, hints, practice and progress."""
