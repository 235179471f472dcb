"""What `qlib start` does: fill the student's folder, fill the caches, run JupyterLab."""


class StartError(Exception):
    """The course cannot start; the message says why and what to do."""
