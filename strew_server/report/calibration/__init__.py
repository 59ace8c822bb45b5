"""A calibration as text, tables and files."""
