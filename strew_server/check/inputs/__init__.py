"""Measures a change against a revision."""
