"""The instructor's steps, on nbgrader: from an LMS download to exported grades."""
