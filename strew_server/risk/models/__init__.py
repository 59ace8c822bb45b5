"""Signals, metrics and the models fitted on them. No I/O."""
