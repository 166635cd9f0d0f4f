# yaml-language-server: $schema=../../configs/opportunistic.schema.json
# Example 2 of V. Volovoi and R. Valenzuela Vega, "On compact modeling of coupling effects in maintenance
# processes of complex systems", 2012. It prints a shape near 4.2 for a; its procedure gives 2.3521.
# The paper has no costs: those here are made up.
kind: opportunistic
title: "Volovoi 2: two like parts and another"
horizon: 5
interval: 1
setup_cost: 2
components:
  - {name: a, life: {distribution: weibull, scale: 3, shape: 4}, pm_cost: 1, failure_cost: 20}
  - {name: b, life: {distribution: weibull, scale: 3, shape: 4}, pm_cost: 1, failure_cost: 20}
  - {name: c, life: {distribution: weibull, scale: 5, shape: 2}, pm_cost: 1, failure_cost: 20}
