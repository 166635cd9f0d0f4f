# A made-up skid whose two pumps back each other up, and which is overhauled as a whole.
kind: intervals
title: A spared skid
time_unit: hour
components:
  - name: skid
    pm_cost: 6000
    failure_cost: 45000
    life:
      diagram:
        components:
          - {name: pump, count: 2, life: {distribution: weibull, scale: 14000, shape: 1.6}}
          - {name: controller, life: {distribution: exponential, mean: 15 years}}
        structure:
          series: [controller, parallel: [pump]]
