"""One module per command, and the one place where errors become exit codes."""
