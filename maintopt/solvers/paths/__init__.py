"""A path through some steps for each item, under shared set-ups and capacities."""
