"""`qlib class feedback` and `report`: pages for the students and for the instructor."""
