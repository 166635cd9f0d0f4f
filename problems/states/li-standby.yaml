# X.-Y. Li, J. Hu, H.-Z. Huang and Y.-F. Li, chapter 2 of
# M. Ram (ed.), Modeling and Simulation Based Analysis in Reliability Engineering, CRC Press, 2018.
# A fails, and B runs while A is repaired. If that is done in time, A runs once more.
kind: states
title: Cold standby with one repair
mission_time: 20
states: [{name: A runs}, {name: B runs}, {name: A runs again}, {name: failed, up: false}]
transitions:
  - {from: A runs, to: B runs, life: &A {distribution: weibull, scale: 10, shape: 2}}
  - from: B runs
    to: A runs again
    life: {distribution: weibull, scale: 10, shape: 1.5}
    needs: {distribution: weibull, scale: 20, shape: 1.5}
    otherwise: failed
  - {from: A runs again, to: failed, life: *A}
