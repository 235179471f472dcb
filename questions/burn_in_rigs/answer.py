rig_verdict = ...  # your verdict on the claim: "A", "B", "C" or "D"
coin_tests = ...  # tests per hour at both rigs together, with the coin
looking_tests = ...  # tests per hour at both rigs together, choosing by free places
### BEGIN SOLUTION
from math import factorial

rig_verdict = "C"
t0, ta, tb = burn_in_rigs.bench_minutes, burn_in_rigs.a_minutes, burn_in_rigs.b_minutes
states = [(a, b) for a in (0, 1) for b in (0, 1, 2)]
times = np.array([t0 ** (3 - a - b) * ta**a * tb**b for a, b in states])
testing = np.array([60 / ta * (a > 0) + 60 / tb * (b > 0) for a, b in states])

coin = times * [0.5 ** (a + b) for a, b in states]  # each rig has half a visit
coin_tests = coin @ testing / coin.sum()
ways = [factorial(3 - a - b) / factorial(1 - a) / factorial(2 - b) for a, b in states]
looking_tests = (times * ways) @ testing / (times @ ways)
### END SOLUTION
