# Another solver that Pyomo drives. CBC must be installed: apt install coinor-cbc, or brew install cbc.
backend: pyomo
solver: cbc
# executable: /opt/cbc/bin/cbc
gap: 1e-4
time_limit: 60
