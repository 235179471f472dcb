boards = board_carriers  # a short name for the same numbers
