"""Terminal, page, charts, CSV, JSON and Markdown. It knows no feature."""
