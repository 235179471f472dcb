after_two = ...  # probabilities two seconds from now, [clear, noisy, down]
link_shares = ...  # stationary probabilities, [clear, noisy, down]
outages = ...  # outages per hour
### BEGIN SOLUTION
P = np.zeros((3, 3))
P[0, 1], P[1, 0] = radio_link.clear_to_noisy, radio_link.noisy_to_clear
P[1, 2], P[2, 0] = radio_link.noisy_to_down, radio_link.down_to_clear
P += np.diag(1 - P.sum(axis=1))
after_two = np.array([0, 1, 0]) @ P @ P
link_shares = np.linalg.matrix_power(P, 1000)[0]  # long enough to forget the start
outages = 3600 * link_shares[2] * P[2, 0]  # as many end as begin
### END SOLUTION
