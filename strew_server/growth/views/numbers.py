"""How growth results write their numbers."""

import math

from strew_server.output.wording import number


def fixed(value: float | None, digits: int = 2) -> str:
    if value is None or not math.isfinite(value):
        return "-"
    return f"{value:,.{digits}f}" if abs(value) < 1e9 else f"{value:.2e}"


def significant(value: float | None) -> str:
    """For coefficients, which may be of any size."""
    return "-" if value is None or not math.isfinite(value) else f"{value:.4g}"


def faults(value: float | None) -> str:
    return "no limit" if value is None else fixed(value, 1 if 0 < value < 10 else 0)


def chance(share: float) -> str:
    if not 0.001 <= share <= 0.999:
        return "under 0.1%" if share < 0.5 else "over 99.9%"
    return f"{number(100 * share)}%"
