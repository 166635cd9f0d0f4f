"""The HTTP service: a thin door onto the verbs, with a queue of jobs and a page for planners."""
