"""The ranking, the networks and the architecture as text, JSON, CSV and diagrams."""
