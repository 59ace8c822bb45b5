"""The curves, their fits and what follows from them. No I/O."""
