"""Documents and tables as people save them, with their positions. Knows nothing of maintenance."""
