"""Users' files as text, tables, dates and XML."""
