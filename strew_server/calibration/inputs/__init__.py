"""Finds and measures past projects, and reads their outcomes."""
