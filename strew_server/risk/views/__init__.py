"""The ranking and the package indices in each format."""
