"""A folder or a git revision as a measured project."""
