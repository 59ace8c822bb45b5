"""Files and repositories -> histories."""
