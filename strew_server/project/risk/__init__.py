"""A project and its history as a ranking, package indices and an architecture."""
