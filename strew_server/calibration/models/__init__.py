"""The statistics of calibration. No I/O."""
