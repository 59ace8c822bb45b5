"""A first test for a class or a method."""
