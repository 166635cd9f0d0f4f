# S. Guze and K. Kołowrocki, "Reliability analysis of multi-state ageing consecutive 'k out of n: F' systems",
# Reliability: Theory & Applications 2(3-4), 2007, from p. 104.
kind: ageing
title: A steel cover
threshold: 0.05
critical_level: 2
components: [{name: sheet, count: 24}]
lives:
  - {part: sheet, level: 1, life: {distribution: weibull, scale: 10, shape: 2}}
  - {part: sheet, level: 2, life: {distribution: weibull, scale: 7.071067812, shape: 2}}
  - {part: sheet, level: 3, life: {distribution: weibull, scale: 4.472135955, shape: 2}}
  - {part: sheet, level: 4, life: {distribution: weibull, scale: 3.16227766, shape: 2}}
structure: {consecutive: {k: 2, of: [sheet]}}
