"""`qlib class roster`: who is in the class."""
