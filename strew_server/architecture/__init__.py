"""The Markov model of a system's reliability."""
