# P. Dziula, M. Jurdziński, K. Kołowrocki and J. Soszyńska, "On multi-state safety analysis in shipping",
# Reliability: Theory & Applications 2(3-4), 2007, from p. 40.
# The subsystems are in series, so their rates are added up here. The stays have no unit, and are taken as days.
kind: ageing
title: A ship's safety over its modes
time_unit: year
threshold: 0.05
critical_level: 2
components: [{name: ship}]
modes: [{name: loading}, {name: unloading}, {name: leaving},
        {name: entering}, {name: restricted water}, {name: open sea}]
lives:
  - {part: ship, mode: loading, level: 1, life: {distribution: exponential, mean: 4}}
  - {part: ship, mode: loading, level: 2, life: {distribution: exponential, mean: 3.225806452}}
  - {part: ship, mode: loading, level: 3, life: {distribution: exponential, mean: 2.564102564}}
  - {part: ship, mode: loading, level: 4, life: {distribution: exponential, mean: 2.272727273}}
  - {part: ship, mode: unloading, level: 1, life: {distribution: exponential, mean: 4}}
  - {part: ship, mode: unloading, level: 2, life: {distribution: exponential, mean: 3.225806452}}
  - {part: ship, mode: unloading, level: 3, life: {distribution: exponential, mean: 2.564102564}}
  - {part: ship, mode: unloading, level: 4, life: {distribution: exponential, mean: 2.272727273}}
  - {part: ship, mode: leaving, level: 1, life: {distribution: exponential, mean: 2.631578947}}
  - {part: ship, mode: leaving, level: 2, life: {distribution: exponential, mean: 2.040816327}}
  - {part: ship, mode: leaving, level: 3, life: {distribution: exponential, mean: 1.724137931}}
  - {part: ship, mode: leaving, level: 4, life: {distribution: exponential, mean: 1.492537313}}
  - {part: ship, mode: entering, level: 1, life: {distribution: exponential, mean: 2.631578947}}
  - {part: ship, mode: entering, level: 2, life: {distribution: exponential, mean: 2.040816327}}
  - {part: ship, mode: entering, level: 3, life: {distribution: exponential, mean: 1.724137931}}
  - {part: ship, mode: entering, level: 4, life: {distribution: exponential, mean: 1.492537313}}
  - {part: ship, mode: restricted water, level: 1, life: {distribution: exponential, mean: 2.173913043}}
  - {part: ship, mode: restricted water, level: 2, life: {distribution: exponential, mean: 1.818181818}}
  - {part: ship, mode: restricted water, level: 3, life: {distribution: exponential, mean: 1.612903226}}
  - {part: ship, mode: restricted water, level: 4, life: {distribution: exponential, mean: 1.428571429}}
  - {part: ship, mode: open sea, level: 1, life: {distribution: exponential, mean: 2.272727273}}
  - {part: ship, mode: open sea, level: 2, life: {distribution: exponential, mean: 1.960784314}}
  - {part: ship, mode: open sea, level: 3, life: {distribution: exponential, mean: 1.754385965}}
  - {part: ship, mode: open sea, level: 4, life: {distribution: exponential, mean: 1.538461538}}
transitions:
  - {from: loading, to: leaving, probability: 0.96, life: {distribution: exponential, mean: 2 d}}
  - {from: loading, to: restricted water, probability: 0.02, life: {distribution: exponential, mean: 1 d}}
  - {from: loading, to: open sea, probability: 0.02, life: {distribution: exponential, mean: 1 d}}
  - {from: unloading, to: loading, probability: 0.48, life: {distribution: exponential, mean: 2 d}}
  - {from: unloading, to: leaving, probability: 0.48, life: {distribution: exponential, mean: 2 d}}
  - {from: unloading, to: restricted water, probability: 0.02, life: {distribution: exponential, mean: 1 d}}
  - {from: unloading, to: open sea, probability: 0.02, life: {distribution: exponential, mean: 1 d}}
  - {from: leaving, to: entering, probability: 0.02, life: {distribution: exponential, mean: 0.04 d}}
  - {from: leaving, to: restricted water, probability: 0.96, life: {distribution: exponential, mean: 0.04 d}}
  - {from: leaving, to: open sea, probability: 0.02, life: {distribution: exponential, mean: 0.08 d}}
  - {from: entering, to: loading, probability: 0.49, life: {distribution: exponential, mean: 0.08 d}}
  - {from: entering, to: unloading, probability: 0.49, life: {distribution: exponential, mean: 0.08 d}}
  - {from: entering, to: leaving, probability: 0.02, life: {distribution: exponential, mean: 0.04 d}}
  - {from: restricted water, to: loading, probability: 0.02, life: {distribution: exponential, mean: 3 d}}
  - {from: restricted water, to: unloading, probability: 0.02, life: {distribution: exponential, mean: 3 d}}
  - {from: restricted water, to: entering, probability: 0.48, life: {distribution: exponential, mean: 2 d}}
  - {from: restricted water, to: open sea, probability: 0.48, life: {distribution: exponential, mean: 2 d}}
  - {from: open sea, to: loading, probability: 0.02, life: {distribution: exponential, mean: 5 d}}
  - {from: open sea, to: unloading, probability: 0.02, life: {distribution: exponential, mean: 5 d}}
  - {from: open sea, to: entering, probability: 0.01, life: {distribution: exponential, mean: 4 d}}
  - {from: open sea, to: restricted water, probability: 0.95, life: {distribution: exponential, mean: 4 d}}
