"""Written by `python -m benchmarks.rebuild_chance`."""

IF_DIRECT, IF_REACHED, IF_UNREACHED = 0.99, 0.93, 0.005
WEIGHTS = {"constant": 1.8, "cost": -0.6, "further cost": -0.3}
