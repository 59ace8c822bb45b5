"""The seven STREW ratios (Nagappan, Williams, Vouk and Osborne, section 3)."""

from collections.abc import Mapping

from msgspec import Struct

from strew_server.metrics.counts import Counts

RatioValues = Mapping[str, float | None]
"""By ratio name; None where a ratio is undefined."""


class Ratio(Struct, frozen=True):
    name: str
    title: str
    numerator: str
    denominator: str
    unit: str | None = None
    """What a team adds to lift the ratio. Only the test ratios have one."""

    def terms(self, counts: Counts, requirements: int | None) -> tuple[int, int]:
        numerator: int = getattr(counts, self.numerator)
        if self.denominator == "requirements":
            return numerator, requirements or 0
        return numerator, getattr(counts, self.denominator)

    def value(self, counts: Counts, requirements: int | None = None) -> float | None:
        numerator, denominator = self.terms(counts, requirements)
        return numerator / denominator if denominator else None


RATIOS: Mapping[str, Ratio] = {
    ratio.name: ratio
    for ratio in (
        Ratio("R1", "Test cases per source line", "test_cases", "sloc", "test case"),
        Ratio("R2", "Test cases per requirement", "test_cases", "requirements", "test case"),
        Ratio("R3", "Test lines per source line", "tloc", "sloc", "test line"),
        Ratio("R4", "Assertions per source line", "assertions", "sloc", "assertion"),
        Ratio("R5", "Test classes per class", "test_classes", "source_classes", "test class"),
        Ratio("R6", "Conditionals per source line", "conditionals", "sloc"),
        Ratio("R7", "Source lines per class", "sloc", "source_classes"),
    )
}
TEST_RATIOS = tuple(name for name, ratio in RATIOS.items() if ratio.unit)


def ratio_values(counts: Counts, requirements: int | None = None) -> RatioValues:
    return {name: ratio.value(counts, requirements) for name, ratio in RATIOS.items()}
