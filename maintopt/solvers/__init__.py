"""Chooses one option for each item under a few shared limits, with a proof. Knows nothing of maintenance.

Nothing is imported here, so that the process that runs a MILP solver starts quickly.
"""
