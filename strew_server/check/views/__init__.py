"""A check in each format."""
