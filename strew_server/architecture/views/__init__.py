"""The Markov model in each format."""
