machine_demands = ...  # demands in hours, as [centrifuge, analyser]
bench_time = ...  # mean time at the bench, Z, in hours
next_rate = ...  # samples per hour with one more technician, X(N + 1)
### BEGIN SOLUTION
N, X, L = one_more.N, one_more.X, np.array(one_more.mean_numbers)
machine_demands = np.array(one_more.utilizations) / X
bench_time = N / X - sum(L / X)  # a cycle, less the time at the machines
# An arrival among N + 1 sees the laboratory of N, which is the one that was measured.
next_rate = (N + 1) / (bench_time + sum(machine_demands * (1 + L)))
### END SOLUTION
