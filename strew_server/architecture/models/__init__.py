"""Modules, their transfers of control, and Cheung's solution. No I/O."""
