"""Observations of past projects as a baseline."""
