# A. Kudzys, "Transformed conditional probabilities in the analysis of stochastic sequences",
# Reliability: Theory & Applications 2(3-4), 2007, from p. 140.
kind: system
title: The joint of a concrete frame
time_unit: year
mission_time: 50
components:
  - name: joint
    life:
      stress_strength:     # in kN
        mean: 309.9
        sd: 63.9108754
        loads:
          - {label: wind, mean: 21.86, sd: 6.91375441, rate: 1}
          - {label: snow, mean: 15.21, sd: 9.24986486, rate: 1}
          - {label: both, mean: 37.07, sd: 12.536746, rate: 0.0589}
