"""Resource levelling: a period for each job, within its window and each resource's capacity."""
