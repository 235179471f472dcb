mva_steps = ...  # steps of MVA
recal_steps = ...  # steps of one pass of RECAL
best_method = ...  # the method to run: "A", "B", "C" or "D"
table_entries = ...  # entries in the group's table
### BEGIN SOLUTION
from math import comb

K, (small, large), (few, many) = pallet_lines.K, pallet_lines.lines, pallet_lines.pallets
mva_steps = K * (small + large) * (few + 1) ** small * (many + 1) ** large
recal_steps = (K + 1) * comb(small * few + large * many + K + 1, K + 1)
cheaper = "A" if mva_steps < recal_steps else "B"
best_method = cheaper if min(mva_steps, recal_steps) <= 1e9 else "D"
table_entries = (few + 1) ** 2 * (many + 1)
### END SOLUTION
