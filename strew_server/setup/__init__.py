"""Settings and hooks for a newcomer."""
