"""State models, Markov and semi-Markov: in the long run, and over time."""
