"""Architecture files and their expressions."""
