rack_busy = ...  # probability that the rack is not empty
pair_rate = ...  # pairs that reach the centrifuge per hour
pairs_present = ...  # mean number of pairs at the centrifuge
### BEGIN SOLUTION
calls = sample_runner.calls
rack_busy = np.roots([calls, calls, -sample_runner.tubes]).max()  # tubes = calls (ρ + ρ²)
pair_rate = calls * rack_busy**2
pairs_present = pair_rate / (sample_runner.spins - pair_rate)
### END SOLUTION
