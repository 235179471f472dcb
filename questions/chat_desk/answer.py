chat_rates = ...  # rates [new, engineer, follow-up], per hour
desk_loads = ...  # loads [agent, engineer]
chat_time = ...  # mean length of a whole chat, in minutes
### BEGIN SOLUTION
# Rows are "from", in the order (agent, new), engineer, (agent, follow-up).
P = np.array([[0, chat_desk.p, 0], [0, 0, chat_desk.back], [0, chat_desk.again, 0]])
chat_rates = np.linalg.solve(np.eye(3) - P.T, [chat_desk.gamma, 0, 0])
new, engineer, follow_up = chat_rates * chat_desk.minutes / 60
desk_loads = np.array([new + follow_up, engineer])
chat_time = 60 * sum(desk_loads / (1 - desk_loads)) / chat_desk.gamma
### END SOLUTION
