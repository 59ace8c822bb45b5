"""Counts and a baseline as ratios, colours and a reliability estimate."""
