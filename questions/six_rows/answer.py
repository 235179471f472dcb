label_rate = ...  # arrival rate, in labels per minute
gap_scv = ...  # scv of the gaps
print_times = ...  # the six service times, in seconds
printer_load = ...  # load of the printer
### BEGIN SOLUTION
gaps = np.diff(six_rows.arrived)
label_rate = 60 * len(gaps) / sum(gaps)
gap_scv = np.mean(gaps**2) / np.mean(gaps) ** 2 - 1
print_times, free_at = [], 0
for ordered, finished in zip(six_rows.arrived, six_rows.finished, strict=True):
    print_times.append(finished - max(ordered, free_at))
    free_at = finished
printer_load = np.mean(print_times) / np.mean(gaps)
### END SOLUTION
