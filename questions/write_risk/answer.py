def risk(rates, start, target, hours):
    """Return at_end, at_all."""
    ### BEGIN SOLUTION
    Q = np.array(rates)
    Q -= np.diag(Q.sum(axis=1))
    step = np.eye(len(Q)) + Q * hours / 2000
    at_end = np.linalg.matrix_power(step, 2000)[start, target]
    step[target] = np.eye(len(Q))[target]  # once there, stay there
    at_all = np.linalg.matrix_power(step, 2000)[start, target]
    return at_end, at_all
    ### END SOLUTION
