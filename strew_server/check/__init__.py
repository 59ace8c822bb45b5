"""The ratios, the advice and the gate."""
