"""A calibration as text, JSON, files and a page."""
