"""What frameworks and libraries do with a project's code.

`row` says what can be told of one, `rows` tells it, and `known` folds the rows into the sets and
patterns that linking looks names up in.
"""
