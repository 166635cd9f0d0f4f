# yaml-language-server: $schema=../../configs/rejuvenation.schema.json
# Dohi, Zheng and Okamura, chapter 3 of Ram (ed.), Modeling and Simulation Based Analysis in Reliability
# Engineering, 2018, section 3.7.4. docs/kinds/rejuvenation.md sets the result beside the printed one.
#
# The chapter gives each stop only by its mean discount, 0.3 and 0.8: these are the fixed times that have them.
kind: rejuvenation
time: discrete
time_unit: day
objective: discounted_cost
discount_factor: 0.97
degradation: {distribution: geometric, p: 0.5}
life: {distribution: negative_binomial, successes: 12, p: 0.5}
recovery: {duration: 39.52738445, cost_rate: 50}
rejuvenation: {duration: 7.32598021, cost_rate: 30}
