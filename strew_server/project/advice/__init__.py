"""What the editor tells a developer about one file."""
