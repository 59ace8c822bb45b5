"""The bytes of one Java file as its facts."""
