# yaml-language-server: $schema=../../configs/opportunistic.schema.json
# Example 1 of V. Volovoi and R. Valenzuela Vega, "On compact modeling of coupling effects in maintenance
# processes of complex systems", 2012. The others are exactly a Weibull, which the moments find.
# The paper has no costs: those here are made up.
kind: opportunistic
title: "Volovoi 1: three like parts"
horizon: 4
interval: 0.5
setup_cost: 2
components:
  - {name: a, life: {distribution: weibull, scale: 1, shape: 3}, pm_cost: 1, failure_cost: 20}
  - {name: b, life: {distribution: weibull, scale: 1, shape: 3}, pm_cost: 1, failure_cost: 20}
  - {name: c, life: {distribution: weibull, scale: 1, shape: 3}, pm_cost: 1, failure_cost: 20}
