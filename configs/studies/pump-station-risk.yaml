# yaml-language-server: $schema=../study.schema.json
# What availability costs, which inputs matter, and whether the plan survives being wrong about them.
kind: study
title: "Pump station: how sure is the plan? (made-up data)"
problem: ../../problems/intervals/pump-station.yaml
frontier: 8
sensitivity: {change: 10 %}
robustness: true
