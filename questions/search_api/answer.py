search_mean = ...  # mean service time of a search, in ms
api_load = ...  # load of the server
api_times = ...  # mean response times [look-up, search], in ms
searches_present = ...  # mean number of searches at the server
### BEGIN SOLUTION
search_mean = search_api.stage_ms[0] + search_api.b * search_api.stage_ms[1]
service_ms = np.array([search_api.lookup_ms, search_mean])
a = service_ms / 1000 * search_api.rates
api_load = a.sum()
api_times = service_ms / (1 - api_load)
searches_present = a[1] / (1 - api_load)
### END SOLUTION
