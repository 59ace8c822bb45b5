"""A project over time: one change against a revision, and the trend."""
