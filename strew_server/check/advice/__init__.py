"""What is worth telling a developer about a file, and a first test for it."""
