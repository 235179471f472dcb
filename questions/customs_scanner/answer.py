parcel_rate = ...  # today's arrival rate, in parcels per minute
scan_minutes = ...  # mean service time, in minutes
textbook_model = ...  # a qlib queue, with rates per minute
slow_minutes = ...  # 95th percentiles in minutes, for [2, 3, 4, 5] scanners
scanners_needed = ...  # fewest scanners that meet the target
### BEGIN SOLUTION
night = qlib.read_trace(scanner_file, separator=";", day_first=True, service="in scanner (min)")
busy = night.between(0, 2 * 3600)
parcel_rate = 60 * busy.arrival_rate
scan_minutes = busy.service_times.mean() / 60
textbook_model = qlib.Queue("M/M/3", 2 * parcel_rate, 1 / scan_minutes)
runs = [qlib.replay(busy.arrival_times / 2, busy.service_times, servers=c) for c in range(2, 6)]
slow_minutes = [np.quantile(run.records.response_time, 0.95) / 60 for run in runs]
scanners_needed = 2 + sum(time > customs_scanner.target for time in slow_minutes)
### END SOLUTION
