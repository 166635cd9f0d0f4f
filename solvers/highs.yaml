# Pyomo with HiGHS, to a tight gap. The options are HiGHS's own, and a misspelt one is refused.
backend: pyomo
solver: highs
gap: 1e-6
time_limit: 5 min
options:
  threads: 1
  random_seed: 0
