"""The ratios, the findings, the gate, and stubs for tests."""
