# F. Grabski and A. Załęska-Fornal, "The model of non-renewal reliability systems with dependent time lengths of components",
# Reliability: Theory & Applications 2(3-4), 2007, from p. 83.
# Three parts in parallel. Each dies of either of two shocks, and shares one with each neighbour.
kind: system
title: Shocks that neighbours share
mission_time: 2
components:
  - {name: shock 1, life: {distribution: weibull, scale: 6.812920691, shape: 1.2}}
  - {name: shock 2, life: {distribution: weibull, scale: 2.236067977, shape: 2}}
  - {name: shock 3, life: {distribution: weibull, scale: 2.848035868, shape: 2.2}}
  - {name: shock 4, life: {distribution: weibull, scale: 1.709975947, shape: 3}}
structure: {paths: [[shock 1, shock 2], [shock 2, shock 3], [shock 3, shock 4]]}
