"""What the worker processes work out and say. Nothing here speaks LSP, which is slow to import."""
