# How likely is a queue at the one maintenance unit? Run: maintopt evaluate THIS_FILE -o risk.html
# The figures are made up.
kind: coincidence
time_unit: day
threshold: 20 %          # the result says when the chance of a conflict reaches this

# A list, or the path of a table with the columns name, distribution, scale, shape, age, service_duration.
systems:
  - name: tug 1
    life: {distribution: weibull, scale: 120, shape: 3}
    age: 70              # how much of its life it has used
    service_duration: 6  # how long it holds the unit once it fails
  - {name: tug 2, life: {distribution: weibull, scale: 120, shape: 3}, age: 62, service_duration: 6}
  - {name: tug 3, life: {distribution: weibull, scale: 150, shape: 2.5}, age: 80, service_duration: 8}
  - {name: tug 4, life: {distribution: lognormal, mean: 3 months, sigma: 0.4}, age: 40, service_duration: 4}
  - {name: tug 5, life: {distribution: weibull, scale: 110, shape: 2.2}, age: 15, service_duration: 1 week}
