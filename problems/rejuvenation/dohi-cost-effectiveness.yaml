# yaml-language-server: $schema=../../configs/rejuvenation.schema.json
# Dohi, Zheng and Okamura, chapter 3 of Ram (ed.), Modeling and Simulation Based Analysis in Reliability
# Engineering, 2018, section 3.7. docs/kinds/rejuvenation.md sets the result beside the printed one.
kind: rejuvenation
time: discrete
time_unit: day
objective: cost_effectiveness
degradation: {distribution: geometric, p: 0.3}
life: {distribution: negative_binomial, successes: 10, p: 0.3}
recovery: {duration: 5, cost_rate: 50}
rejuvenation: {duration: 2, cost_rate: 40}
