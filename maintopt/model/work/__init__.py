"""Work: tasks, their jobs, the ids that both keep, and the plan that was issued."""
