"""What calibration finds. These are also the JSON form of `strew calibrate`, so keys stay."""

from dataclasses import dataclass
from typing import Literal

from strew_server.calibration.models.observations import Method, Selection
from strew_server.metrics.baseline import Baseline, Limits, Link

Standing = Literal["better", "unclear", "no better"]
"""Against a rival: `unclear` is ahead, but by no more than chance allows."""
Scheme = Literal["leave-one-out", "split"]
Inputs = Literal["ratios and reach", "reach", "ratios", "size", "constant"]


class CannotFitError(Exception):
    """One part of a baseline cannot be fitted. The message is the reason, and the rest go on."""


@dataclass(frozen=True, slots=True)
class Normality:
    """The one-sample Kolmogorov-Smirnov test, as the paper's SPSS gives it."""

    z: float
    p: float


@dataclass(frozen=True, slots=True)
class BoxCox:
    power: float
    shift: float
    """Added first, where there are zeros."""


@dataclass(frozen=True, slots=True)
class LimitsFit:
    limits: Limits
    rows: int
    red: int
    normality: Normality | None
    box_cox: BoxCox | None
    held_out_red: dict[Scheme, float]
    """The share of projects that are red against limits made without them."""


@dataclass(frozen=True, slots=True)
class Correlation:
    first: str
    second: str
    rho: float
    p: float


@dataclass(frozen=True, slots=True)
class Subset:
    metrics: list[str]
    cp: float
    r_squared: float
    f: float
    p: float


@dataclass(frozen=True, slots=True)
class Term:
    coefficient: float
    standard_error: float
    p: float
    variance_inflation: float


@dataclass(frozen=True, slots=True)
class Components:
    """The regression on the fewest principal components that hold 95% of the variance."""

    variance_shares: list[float]
    kept: int
    r_squared: float
    f: float
    p: float


@dataclass(frozen=True, slots=True)
class RegressionTrial:
    """Mean absolute errors on held-out rows. The constant is the mean of the training rows."""

    rows: int
    error: float
    constant_error: float
    standing: Standing
    spearman: float | None
    interval_coverage: float
    size_error: float | None
    """Of a regression on the logarithm of the source lines alone, where they are known."""
    size_standing: Standing | None


@dataclass(frozen=True, slots=True)
class Estimate:
    project: str
    actual: float
    held_out: float | None
    standardized_residual: float


@dataclass(frozen=True, slots=True)
class RegressionFit:
    rows: int
    select: Selection
    intercept: float
    terms: dict[str, Term]
    r_squared: float
    f: float
    p: float
    subsets: list[Subset]
    """Every subset of the metrics, lowest Cp first."""
    components: Components
    trials: dict[Scheme, RegressionTrial]
    estimates: list[Estimate]
    link: Link
    """The scale of the coefficients, their tests and the residuals. Errors are of reliability."""
    link_errors: dict[Link, float]
    """Each link's mean error with each project held out. `auto` takes the lower."""


@dataclass(frozen=True, slots=True)
class Labels:
    """A row is fault-prone when its `measure` is at or above Eq. 3's lower limit."""

    measure: str
    threshold: float
    normality: Normality | None
    box_cox: BoxCox | None
    rows: int
    fault_prone: int


@dataclass(frozen=True, slots=True)
class Anova:
    f: float
    p: float


@dataclass(frozen=True, slots=True)
class Confusion:
    true_negatives: int
    false_positives: int
    false_negatives: int
    true_positives: int


@dataclass(frozen=True, slots=True)
class DiscriminantTrial:
    """On held-out rows. The constant always gives the commoner answer among them.

    The standings are by balanced accuracy, which needs both kinds among those rows.
    """

    rows: int
    groups: int
    accuracy: float
    constant_accuracy: float
    standing: Standing
    auc: float | None
    confusion: Confusion
    balanced_accuracy: float | None
    size_balanced_accuracy: float | None
    size_standing: Standing | None


@dataclass(frozen=True, slots=True)
class DiscriminantFit:
    rows: int
    eigenvalue: float
    intercept: float
    coefficients: dict[str, float]
    """Of the log odds, with the classes' shares as priors."""
    anova: dict[str, Anova]
    confusion: Confusion
    trials: dict[Scheme, DiscriminantTrial]


@dataclass(frozen=True, slots=True)
class StrengthTrial:
    """With each project held out in turn."""

    error: float
    interval_coverage: float
    interval_width: float
    balanced_accuracy: float | None
    standings: dict[Inputs, Standing]
    """By error, against a constant and size."""
    flag_standings: dict[Inputs, Standing]


@dataclass(frozen=True, slots=True)
class StrengthEstimate:
    project: str
    actual: float
    held_out: float
    low: float
    high: float
    flagged: bool | None


@dataclass(frozen=True, slots=True)
class StrengthFit:
    rows: int
    faults: int
    fault_prone: int
    """The rows whose tests caught under half."""
    stored: list[Inputs]
    """What each of the baseline's `test_strength.models` takes."""
    trials: dict[Inputs, StrengthTrial]
    """The one that a check uses comes first, and `estimates` are its own."""
    estimates: list[StrengthEstimate]


@dataclass(frozen=True, slots=True)
class Verdict:
    limits: str
    regression: str
    discriminant: str
    test_strength: str = ""


@dataclass(frozen=True, slots=True)
class Calibration:
    verdict: Verdict
    notes: list[str]
    method: Method
    projects: list[str]
    limits: dict[str, LimitsFit]
    regression: RegressionFit | None
    labels: Labels | None
    discriminant: DiscriminantFit | None
    correlations: list[Correlation]
    """Spearman's, among the metrics, the reliability and the number of green ratios."""
    baseline: Baseline
    test_strength: StrengthFit | None = None
