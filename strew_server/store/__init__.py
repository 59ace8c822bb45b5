"""Git, trees, commits, the cache and workers: bytes in, cached facts out."""
