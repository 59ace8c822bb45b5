"""Which methods the tests can reach: each file linked into one graph, and that graph's closure."""
