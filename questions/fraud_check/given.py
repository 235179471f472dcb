payments = fraud_check  # a short name for the same numbers
