"""Settings, layout, the index and units: a tree as a measured project."""
