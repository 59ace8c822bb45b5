"""Files and repositories as the growth models' input."""
