"""The ratios over git history."""
