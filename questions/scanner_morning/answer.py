scan_waits = ...  # list of the waits of patients 1 to 5, in minutes
last_scan_ends = ...  # minute at which the last scan ends
scanner_idle = ...  # idle time of the scanner, in minutes
delayed_wait = ...  # wait of patient 5 on the day of the fault, in minutes
### BEGIN SOLUTION
gaps, scans = scanner_morning.gaps, scanner_morning.scans
scan_waits, wait, scanner_idle = [], 0, 0
delayed_wait = scanner_morning.delay
for gap, scan in zip(gaps, scans[:-1], strict=True):
    scanner_idle += max(gap - wait - scan, 0)  # what the floor at zero cuts off
    wait = max(wait + scan - gap, 0)
    scan_waits.append(wait)
    delayed_wait = max(delayed_wait + scan - gap, 0)
last_scan_ends = sum(scans) + scanner_idle
### END SOLUTION
