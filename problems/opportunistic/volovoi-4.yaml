# yaml-language-server: $schema=../../configs/opportunistic.schema.json
# Example 4 of V. Volovoi and R. Valenzuela Vega, "On compact modeling of coupling effects in maintenance
# processes of complex systems", 2012. The medians are 2.5, 4 and 5.
# The paper has no costs: those here are made up.
kind: opportunistic
title: "Volovoi 4: lognormal lives"
horizon: 4
interval: 1
setup_cost: 2
components:
  - {name: a, life: {distribution: lognormal, mu: 0.9162907319, sigma: 0.4}, pm_cost: 1, failure_cost: 20}
  - {name: b, life: {distribution: lognormal, mu: 1.3862943611, sigma: 0.6}, pm_cost: 1, failure_cost: 20}
  - {name: c, life: {distribution: lognormal, mu: 1.6094379124, sigma: 0.8}, pm_cost: 1, failure_cost: 20}
