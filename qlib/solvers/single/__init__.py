"""Formulas for one queue. ``queues`` picks the one that fits."""
