"""What runs in the grader's child processes. The grader trusts only the judge's replies."""
