# Another solver that Pyomo drives. GLPK must be installed: apt install glpk-utils, or brew install glpk.
backend: pyomo
solver: glpk
gap: 1e-4
time_limit: 60
