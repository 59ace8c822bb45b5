"""What a change did, and whether it passes a gate. No I/O."""
