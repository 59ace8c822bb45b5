"""Strict JSON, the same for every command."""

import json

SCHEMA_VERSION = 1


def json_text(report: object) -> str:
    """NaN or infinity is a bug in the caller, which should have given None."""
    return json.dumps(report, indent=2, allow_nan=False) + "\n"
