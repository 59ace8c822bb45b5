"""strew tells a Java team whether their tests keep up with their code."""

__version__ = "0.1.0"
