"""Releases, tables of metrics, and saved models."""
