"""What `strew init` detects and installs."""
