"""A baseline: what past projects looked like. These structs are also its stored JSON form."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

FORMAT_VERSION = 3
"""Each version only adds keys. `files/baseline.py` keeps what an older one borrowed."""
INTERCEPT = "intercept"

Link = Literal["linear", "logit"]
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
    """Nelson reliability, or its logit, as a linear function of the ratios."""

    intercept: _Number
    predictors: dict[str, Predictor]
    cases: Annotated[int, Meta(gt=0, le=10**15)]
    """The size of the black-box suite: the n of Eq. 2."""
    caveat: str = ""
    """How far to trust the estimate. It is always shown beside it."""
    scatter: Scatter | None = None
    link: Link = "linear"
    largest_sloc: Annotated[float, Meta(gt=0, le=1e50)] | None = None
    """Of the projects that it was fitted on."""
    log_offsets: dict[str, Annotated[float, Meta(ge=1e-50, le=1e50)]] = {}
    """A ratio named here enters as the logarithm of itself plus this."""

    def __post_init__(self) -> None:
        if self.scatter:
            _check_square(self.scatter.leverage, set(self.predictors))


class Discriminant(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """The log odds of being fault-prone, as a linear function of the ratios."""

    intercept: _Number
    predictors: dict[str, Predictor]
    caveat: str = ""
    """How far to trust the flag. It is always shown beside it."""


class StrengthFlag(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """The log odds that under half are caught, as a linear function of the estimate's logit."""

    intercept: _Number
    slope: Annotated[float, Meta(ge=-1e50, lt=0)]
    caveat: str = ""
    lenient: bool = True
    """Unknown lines are taken as reached, as they were up to version 2."""


class StrengthModel(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """The logit of the share of seeded faults caught, as a linear function of scaled inputs."""

    coefficients: dict[str, _Number]
    """By input, and the intercept."""
    margin: Annotated[float, Meta(ge=0, le=1e50)]
    """Student's t times the square root of the dispersion."""
    leverage: dict[str, dict[str, _Number]]
    """The coefficients' covariance, over the dispersion."""
    caveat: str = ""
    flag: StrengthFlag | None = None

    def __post_init__(self) -> None:
        if INTERCEPT not in self.coefficients:
            raise ValueError("coefficients must have an intercept")
        _check_square(self.leverage, set(self.coefficients))

    @property
    def inputs(self) -> list[str]:
        return [name for name in self.coefficients if name != INTERCEPT]


class Span(Struct, frozen=True, forbid_unknown_fields=True):
    least: _Number
    most: _Number


class SeededFaults(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """What was learnt from faults put into past projects on purpose."""

    models: tuple[StrengthModel, ...]
    """A project is given the first whose inputs it has."""
    spans: dict[str, Span] = {}
    """Of each input in the data, unscaled."""
    typical: dict[str, Annotated[float, Meta(ge=0, le=1e50)]] = {}
    """The median inputs of the projects that were not fault-prone."""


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
    test_strength: SeededFaults | None = None
    strength_from: str | None = None
    """The shipped baseline whose `test_strength` this one borrows."""

    @property
    def can_flag(self) -> bool:
        models = self.test_strength.models if self.test_strength else ()
        return bool(self.discriminant or (models and all(each.flag for each in models)))

    def limits_at(self, level: Level) -> dict[str, Limits]:
        own = {"project": None, "package": self.package_limits, "class": self.class_limits}[level]
        return self.limits if own is None else own


def _check_square(matrix: dict[str, dict[str, float]], names: set[str]) -> None:
    if any(each != names for each in [set(matrix), *map(set, matrix.values())]):
        raise ValueError("leverage must have a row and a column for each predictor")
