"""The ranking of files, class metrics, and the networks of the RNN paper."""
