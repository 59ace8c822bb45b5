"""What needs several files: names, hierarchy and the class graph. No I/O."""
