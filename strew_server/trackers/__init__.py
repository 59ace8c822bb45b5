"""Tracker exports -> bug records."""
