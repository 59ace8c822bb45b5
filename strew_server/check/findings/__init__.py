"""The one list of findings, which the editor and every format show. `rules` has the rules."""
