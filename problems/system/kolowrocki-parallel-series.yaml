# K. Kołowrocki, "Reliability modelling of complex systems - Part 1",
# Reliability: Theory & Applications 2(3-4), 2007, from p. 116.
# 200 groups of 3, each of which is 200 groups of 3 again: 360,000 parts.
kind: system
title: A nested parallel-series system
components:
  - name: outer group
    count: 200
    life:
      diagram:
        structure: {parallel: [block]}
        components:
          - name: block
            count: 3
            life:
              diagram:
                structure: {series: [group]}
                components:
                  - name: group
                    count: 200
                    life:
                      diagram:
                        structure: {parallel: [part]}
                        components: [{name: part, count: 3, life: {distribution: exponential, mean: 100}}]
structure: {series: [outer group]}
