"""Markov chains: ``stationary`` finds the long run, and ``transient`` a given time."""
