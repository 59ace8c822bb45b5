"""Past projects -> a baseline."""
