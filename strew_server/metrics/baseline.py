"""A baseline: what past projects looked like. These structs are also its stored JSON form."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

FORMAT_VERSION = 1

Level = Literal["project", "package", "class"]
"""Which limits apply: modules are judged as projects, and files as classes."""

# Far beyond any real value, and small enough that no product of them overflows.
_Number = Annotated[float, Meta(ge=-1e50, le=1e50)]


class Limits(Struct, frozen=True, forbid_unknown_fields=True):
    """The two edges of the orange band, named as in the paper's Table 5."""

    lower_limit: _Number
    mean: _Number
    better: Literal["higher", "lower"] = "higher"

    def __post_init__(self) -> None:
        if self.lower_limit > self.mean:
            raise ValueError("lower_limit is above mean")


class Predictor(Struct, frozen=True, forbid_unknown_fields=True):
    """One ratio's term in a linear model, with its spread in the data behind the model."""

    coefficient: _Number
    mean: _Number
    deviation: Annotated[float, Meta(ge=0)]


class Scatter(Struct, frozen=True, forbid_unknown_fields=True):
    """What a regression's 95% prediction interval needs."""

    rows: Annotated[int, Meta(gt=0)]
    margin: Annotated[float, Meta(ge=0)]
    """Student's t times the deviation of the residuals."""
    leverage: dict[str, dict[str, _Number]]
    """The inverse of the centred predictors' cross products."""


class Regression(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """Nelson reliability as a linear function of the ratios."""

    intercept: _Number
    predictors: dict[str, Predictor]
    cases: Annotated[int, Meta(gt=0, le=10**15)]
    """The size of the black-box suite: the n of Eq. 2."""
    caveat: str = ""
    """How far to trust the estimate. It is always shown beside it."""
    scatter: Scatter | None = None

    def __post_init__(self) -> None:
        if self.scatter:
            matrix = self.scatter.leverage
            if any(
                names != set(self.predictors) for names in [set(matrix), *map(set, matrix.values())]
            ):
                raise ValueError("leverage must have a row and a column for each predictor")


class Discriminant(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """The log odds of being fault-prone, as a linear function of the ratios."""

    intercept: _Number
    predictors: dict[str, Predictor]
    caveat: str = ""
    """How far to trust the flag. It is always shown beside it."""


class Baseline(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    version: int
    name: str
    limits: dict[str, Limits]
    description: str = ""
    verdict: str = ""
    """How the limits treat the projects that they came from."""
    package_limits: dict[str, Limits] | None = None
    class_limits: dict[str, Limits] | None = None
    regression: Regression | None = None
    regression_from: str | None = None
    """The shipped baseline whose regression this one borrows."""
    discriminant: Discriminant | None = None
    nine_metrics: "Baseline | None" = None
    """The same parts again, for the authors' later suite."""
    smallest_sloc: Annotated[float, Meta(ge=1e-50)] | None = None
    """What that suite's size metric is divided by."""

    def limits_at(self, level: Level) -> dict[str, Limits]:
        own = {"project": None, "package": self.package_limits, "class": self.class_limits}[level]
        return self.limits if own is None else own
