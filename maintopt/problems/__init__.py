"""One package for each kind of problem, beside what the kinds share."""
