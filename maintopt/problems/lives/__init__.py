"""Sorts of life that have keys and a list of their own, and are read like problems."""
