"""Class metrics and history as a ranking, package indices and a Markov model."""
