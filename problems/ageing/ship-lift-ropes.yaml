# A. Blokus-Roszkowska, "Analysis of component failures dependency influence on system lifetime",
# Reliability: Theory & Applications 2(3-4), 2007, from p. 8.
# Ten ropes in series, each of 22 strands that share its load.
kind: ageing
title: The ropes of a ship lift
time_unit: year
threshold: 0.05
critical_level: 2
components:
  - {name: strand of 1, count: 22}
  - {name: strand of 2, count: 22}
  - {name: strand of 3, count: 22}
  - {name: strand of 4, count: 22}
  - {name: strand of 5, count: 22}
  - {name: strand of 6, count: 22}
  - {name: strand of 7, count: 22}
  - {name: strand of 8, count: 22}
  - {name: strand of 9, count: 22}
  - {name: strand of 10, count: 22}
lives:
  - {part: strand of 1, level: 1, life: &level1 {distribution: exponential, mean: 6.199628022}}
  - {part: strand of 1, level: 2, life: &level2 {distribution: exponential, mean: 4.89955904}}
  - {part: strand of 1, level: 3, life: &level3 {distribution: exponential, mean: 4.299226139}}
  - {part: strand of 2, level: 1, life: *level1}
  - {part: strand of 2, level: 2, life: *level2}
  - {part: strand of 2, level: 3, life: *level3}
  - {part: strand of 3, level: 1, life: *level1}
  - {part: strand of 3, level: 2, life: *level2}
  - {part: strand of 3, level: 3, life: *level3}
  - {part: strand of 4, level: 1, life: *level1}
  - {part: strand of 4, level: 2, life: *level2}
  - {part: strand of 4, level: 3, life: *level3}
  - {part: strand of 5, level: 1, life: *level1}
  - {part: strand of 5, level: 2, life: *level2}
  - {part: strand of 5, level: 3, life: *level3}
  - {part: strand of 6, level: 1, life: *level1}
  - {part: strand of 6, level: 2, life: *level2}
  - {part: strand of 6, level: 3, life: *level3}
  - {part: strand of 7, level: 1, life: *level1}
  - {part: strand of 7, level: 2, life: *level2}
  - {part: strand of 7, level: 3, life: *level3}
  - {part: strand of 8, level: 1, life: *level1}
  - {part: strand of 8, level: 2, life: *level2}
  - {part: strand of 8, level: 3, life: *level3}
  - {part: strand of 9, level: 1, life: *level1}
  - {part: strand of 9, level: 2, life: *level2}
  - {part: strand of 9, level: 3, life: *level3}
  - {part: strand of 10, level: 1, life: *level1}
  - {part: strand of 10, level: 2, life: *level2}
  - {part: strand of 10, level: 3, life: *level3}
structure:
  series:
    - load_sharing: {of: [strand of 1]}
    - load_sharing: {of: [strand of 2]}
    - load_sharing: {of: [strand of 3]}
    - load_sharing: {of: [strand of 4]}
    - load_sharing: {of: [strand of 5]}
    - load_sharing: {of: [strand of 6]}
    - load_sharing: {of: [strand of 7]}
    - load_sharing: {of: [strand of 8]}
    - load_sharing: {of: [strand of 9]}
    - load_sharing: {of: [strand of 10]}
