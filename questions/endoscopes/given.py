unit = endoscopes  # a short name for the same numbers
