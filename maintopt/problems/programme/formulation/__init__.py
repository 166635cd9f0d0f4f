"""From the rows of a programme to its jobs, in the form that the levelling solver takes."""
