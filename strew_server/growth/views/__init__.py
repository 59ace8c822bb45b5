"""Growth results as text, JSON, charts and a page."""
