"""Simulations, comparisons and sweeps over any kind of problem, on any executor."""
