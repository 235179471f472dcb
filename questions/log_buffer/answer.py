buffer_shares = ...  # shares of time with [0, 1, 2, 3] records, with random flushes
lost_records = ...  # records lost per minute, with random flushes
idle_flushes = ...  # share of flushes that find nothing, with the fixed timer
empty_time = ...  # share of time that the buffer is empty, with the fixed timer
### BEGIN SOLUTION
records, flushes = log_buffer.record_rate, 60 / log_buffer.flush_seconds
weights = [1, records / (records + flushes), (records / (records + flushes)) ** 2]
weights.append(weights[2] * records / flushes)  # only a flush leaves the full state
buffer_shares = np.array(weights) / sum(weights)
lost_records = records * buffer_shares[3]
idle_flushes = np.exp(-records / flushes)
# By PASTA, count the records that find it empty: one for each flush that has work to do.
empty_time = flushes * (1 - idle_flushes) / records
### END SOLUTION
