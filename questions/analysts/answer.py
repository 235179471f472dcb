lone_rate = ...  # queries per second with one analyst, X(1)
query_rate = ...  # queries per second with all three, X(3)
answer_time = ...  # mean time from query to answer, in seconds
thinking = ...  # mean number of analysts thinking
### BEGIN SOLUTION
D = np.array(analysts.visits) / analysts.service_rates
lone_rate = 1 / (analysts.Z + D.sum())
per_query = D * (1 + lone_rate * D)  # v R with two analysts, who see L(1) = X(1) D
per_query = D * (1 + 2 / (analysts.Z + per_query.sum()) * per_query)  # and with three
answer_time = per_query.sum()
query_rate = 3 / (analysts.Z + answer_time)
thinking = 3 * analysts.Z / (analysts.Z + answer_time)
### END SOLUTION
