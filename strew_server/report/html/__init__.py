"""One self-contained page, made of sections that each feature offers."""
