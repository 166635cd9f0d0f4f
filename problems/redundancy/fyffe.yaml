# The 14 subsystems of Fyffe, Hines and Lee, "System reliability allocation and a computational algorithm"
# (1968), Table I. Nakagawa and Miyazaki (1981) vary the limit on weight from 159 to 191.
kind: redundancy
title: Fyffe's 14 subsystems
max_units: 8
limits: {cost: 130, weight: 191}
subsystems: fyffe.csv
