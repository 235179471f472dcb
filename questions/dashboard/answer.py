calls_per_request = ...  # mean calls per request, as [gateway, cache, database]
request_time = ...  # mean time of a request, in milliseconds
dashboard_verdict = ...  # your verdict on the claim: "A", "B", "C" or "D"
### BEGIN SOLUTION
calls_per_request = [rate / dashboard.request_rate for rate in dashboard.call_rates]
# Little's law at each service, then for the whole site. Nothing else is assumed.
in_progress = np.dot(dashboard.call_rates, dashboard.call_times) / 1000
request_time = 1000 * in_progress / dashboard.request_rate
dashboard_verdict = "C"
### END SOLUTION
