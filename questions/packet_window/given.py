links = packet_window  # a short name for the same numbers
