"""A first test for a class or a method, written as the project writes its others.

`stub.py` joins the parts. A stub starts with `fail`, so nothing below that line runs or counts
until the developer deletes it: see `java/placeholders.py`.
"""
