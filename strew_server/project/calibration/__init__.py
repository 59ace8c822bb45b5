"""Past projects, measured, as calibration's observations."""
