machine_work = ...  # work per started gear [lathe, grinder], in minutes
sharing_limit = ...  # limit on the rate of starts under PS, per hour
good_gear_time = ...  # mean time of a good gear under PS, in minutes
priority_limit = ...  # limit on the rate of starts under the foreman's rule, per hour
### BEGIN SOLUTION
m1, m2, m3, m4 = gear_line.minutes
machine_work = np.array([m1 + gear_line.good * m4, m2 + gear_line.good * m3])
sharing_limit = 60 / max(machine_work)
lathe, grinder = gear_line.rate / 60 * machine_work
good_gear_time = (m1 + m4) / (1 - lathe) + (m2 + m3) / (1 - grinder)
# Steps 2 and 4 starve each other, so they share the hour like one machine.
priority_limit = 60 / (m2 + gear_line.good * m4)
### END SOLUTION
