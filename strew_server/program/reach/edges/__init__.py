"""Turns each file into edges. Nothing that follows or reads the graph imports this folder."""
