payment_gap = ...  # mean time between payments, in seconds
from_app = ...  # probability that the next payment is from the app
mean_flagged = ...  # mean number flagged during the break
two_or_more = ...  # probability that two or more are flagged
flagged_in_rush = ...  # mean number flagged, given the rush of unflagged payments
### BEGIN SOLUTION
per_minute = card_payments.web + card_payments.app
payment_gap = 60 / per_minute
from_app = card_payments.app / per_minute
mean_flagged = card_payments.p * per_minute * card_payments.minutes
two_or_more = 1 - np.exp(-mean_flagged) - mean_flagged * np.exp(-mean_flagged)
flagged_in_rush = mean_flagged  # the two parts of a split stream are independent
### END SOLUTION
