cell_rates = ...  # finished castings per hour, as [X(1), X(2), X(3)]
workshop = ...  # a qlib network, with rates per hour
### BEGIN SOLUTION
D = np.array(milling_cell.minutes) / 60 / (1 - milling_cell.p)  # hours per finished casting
cell_rates, L = [], np.zeros(3)
for n in (1, 2, 3):  # MVA, with the benches short-circuited
    T = D * (1 + L)
    cell_rates.append(n / T.sum())
    L = cell_rates[-1] * T

benches = qlib.Station("benches", discipline="IS")
cell = qlib.Station("cell", speeds=[rate / cell_rates[0] for rate in cell_rates])
castings = qlib.CustomerClass(
    "castings",
    population=milling_cell.operators,
    service_rates=[60 / milling_cell.bench_minutes, cell_rates[0]],
    visits=[1, 1],
)
workshop = qlib.Network([benches, cell], [castings])
### END SOLUTION
