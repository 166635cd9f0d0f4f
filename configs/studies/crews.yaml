# yaml-language-server: $schema=../study.schema.json
# The formulas let no repair wait. This plays the plan out with one, two and three crews, on the same lives.
kind: study
title: "Pump station: what does another crew buy? (made-up data)"
problem: ../../problems/intervals/pump-station.yaml
scenarios:
  - {name: One crew, set: {crews: 1}}
  - {name: Two crews, set: {crews: 2}}
  - {name: Three crews, set: {crews: 3}}
simulate: {horizon: 10 years, runs: 500}
