board_visits = ...  # visits per board, as [placer, tester, bench]
board_demands = ...  # demands in minutes, as [placer, tester, bench]
state_count = ...  # number of states
state_ratio = ...  # π(N, 0, 0) / π(N − 2, 1, 1)
### BEGIN SOLUTION
tests = 1 / (1 - boards.fail_probability)  # v2 = 1 + v3, and v3 = p v2
board_visits = np.array([1, tests, tests - 1])
board_demands = board_visits * boards.minutes
state_count = (boards.N + 2) * (boards.N + 1) // 2
D1, D2, D3 = board_demands
state_ratio = D1**boards.N / (D1 ** (boards.N - 2) * D2 * D3)
### END SOLUTION
