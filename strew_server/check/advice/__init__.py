"""What to do about a change: the commands that run its tests."""
