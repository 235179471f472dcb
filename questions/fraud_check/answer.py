old_column = ...  # [G(1), G(2), G(3)] before the change, working in seconds
check_factors = ...  # [f(1), f(2), f(3)] of the fraud check, working in seconds
payment_rate = ...  # payments per second after the change
check_queue = ...  # fraction of time that a payment is waiting at the fraud check
### BEGIN SOLUTION
G = [1]
for X in payments.measured:
    G.append(G[-1] / X)  # X(n) = G(n − 1)/G(n)
old_column = G[1:]
D = payments.check_seconds
f = [1, D, D**2 / 2, D**3 / 4]
check_factors = f[1:]
new = [sum(f[m] * G[n - m] for m in range(n + 1)) for n in range(4)]
payment_rate = new[2] / new[3]
check_queue = f[3] * G[0] / new[3]
### END SOLUTION
