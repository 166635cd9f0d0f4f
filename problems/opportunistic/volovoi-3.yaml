# yaml-language-server: $schema=../../configs/opportunistic.schema.json
# Example 3 of V. Volovoi and R. Valenzuela Vega, "On compact modeling of coupling effects in maintenance
# processes of complex systems", 2012.
# The paper has no costs: those here are made up.
kind: opportunistic
title: "Volovoi 3: three shapes"
horizon: 5
interval: 1
setup_cost: 2
components:
  - {name: a, life: {distribution: weibull, scale: 4, shape: 3}, pm_cost: 1, failure_cost: 20}
  - {name: b, life: {distribution: weibull, scale: 5, shape: 2}, pm_cost: 1, failure_cost: 20}
  - {name: c, life: {distribution: weibull, scale: 3, shape: 4}, pm_cost: 1, failure_cost: 20}
