clinic = both_busy  # a short name for the same numbers
