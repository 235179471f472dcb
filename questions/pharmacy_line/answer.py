line_chain = ...  # a qlib.MarkovChain, with rates per hour


### BEGIN SOLUTION
def moves(state):
    pharmacist, trainee, held = state
    if not pharmacist:
        yield (1, trainee, 0), pharmacy_line.call_rate
    elif not trainee:
        yield (1, 1, 0), pharmacy_line.call_rate
    elif held < 2:
        yield (1, 1, held + 1), pharmacy_line.call_rate
    if pharmacist:
        yield (1, 1, held - 1) if held else (0, trainee, 0), 60 / pharmacy_line.pharmacist_minutes
    if trainee:
        yield (1, 1, held - 1) if held else (pharmacist, 0, 0), 60 / pharmacy_line.trainee_minutes
    if held:
        yield (1, 1, held - 1), held * 60 / pharmacy_line.patience_minutes


line_chain = qlib.MarkovChain.grow((0, 0, 0), rates=moves)
### END SOLUTION
