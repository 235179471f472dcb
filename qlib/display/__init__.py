"""Derivations, diagrams, comparisons and the workbench."""
