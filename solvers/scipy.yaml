# Prices and roots, with SciPy's own MILP solver for whatever gap they leave.
backend: scipy
gap: 1e-4
time_limit: 60
