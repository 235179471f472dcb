resize_rate = ...  # service rate, per second
requests_present = ...  # mean number of requests present
response_ms = ...  # mean response time, in milliseconds
promise_ms = ...  # promised response time, in milliseconds
### BEGIN SOLUTION
resize_rate = 1 / (thumbnails.milliseconds / 1000)
spare = resize_rate - thumbnails.rate
requests_present = thumbnails.rate / spare
response_ms = 1000 / spare
promise_ms = -response_ms * np.log(1 - thumbnails.percent / 100)
### END SOLUTION
