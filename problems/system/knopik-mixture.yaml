# L. Knopik, "Some remarks on mean time between failures of repairable systems",
# Reliability: Theory & Applications 2(3-4), 2007, from p. 112.
kind: system
title: A mixture of two lives
components:
  - name: unit
    life:
      mixture:
        of:
          - {share: 0.643316, life: {distribution: exponential, mean: 34.72222222}}
          - {share: 0.356684, life: {distribution: weibull, scale: 39.4668519, shape: 2}}
