"""A check, with any change and gate, in each format but HTML."""
