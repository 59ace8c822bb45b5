"""Models by name, and fitting any list of them."""

from collections.abc import Iterable, Sequence

from strew_server.errors import InputError, did_you_mean
from strew_server.growth.models.curves import MODELS
from strew_server.growth.models.fits import FailedFit, Fit
from strew_server.growth.models.hazards import COX, HAZARDS, LINKS, M_SRAT
from strew_server.growth.models.history import History

MIN_FAULTS = 5
MIN_PERIODS = 3
CLEARLY_WORSE = 10
"""A gap in AIC."""
GROUPS = {
    "eight": (
        *("musa-okumoto", "inflection-s", "goel-okumoto", "delayed-s"),
        *("weibull", "gompertz", "logistic", "yamada-exponential"),
    ),
    "m-srat": tuple(M_SRAT),
}
WITH_COVARIATES = (*LINKS, *COX)
"""The default models once there are covariates."""


def model_names(names: Iterable[str]) -> tuple[str, ...]:
    """With groups spelled out, and each model once."""
    known = (*MODELS, *HAZARDS, *GROUPS)
    found: list[str] = []
    for name in names:
        key = name.strip().lower().replace("_", "-")
        if key not in known:
            raise InputError(f"There is no model '{name}'. {did_you_mean(key, known)}")
        found += GROUPS.get(key, (key,))
    return tuple(dict.fromkeys(found))


def shortfall(history: History) -> str | None:
    """What a history lacks before any model can be fitted to it."""
    if history.faults < MIN_FAULTS:
        return f"a fit needs at least {MIN_FAULTS} faults, and there are {history.faults}"
    if len(history.times) < MIN_PERIODS:
        return f"a fit needs at least {MIN_PERIODS} periods, and there are {len(history.times)}"
    busy = history.times[history.counts > 0]
    return "all the faults were found at one time" if busy[0] == busy[-1] else None


def worth_combining(fits: Sequence[Fit]) -> list[Fit]:
    """Without the fits that are another's under a second name.

    Plain curves all count, since how well one fits says little of how well it forecasts. With
    covariates, a model that fits clearly worse has their effects wrong, and is left out too.
    """
    if any(fit.covariates for fit in fits):
        best = min(fit.aic for fit in fits)
        fits = [fit for fit in fits if fit.aic <= best + CLEARLY_WORSE]
    names = {fit.model for fit in fits}

    def twin(fit: Fit) -> str | None:
        if fit.model in MODELS:
            return MODELS[fit.model].same_as if fit.method == "ml" else None
        return "cloglog" if fit.model == "cox-geometric" else None

    return [fit for fit in fits if twin(fit) not in names]


def split(results: Iterable[Fit | FailedFit]) -> tuple[list[Fit], list[FailedFit]]:
    """The fits, best first, and the failures."""
    results = list(results)
    fits = [each for each in results if isinstance(each, Fit)]
    fits.sort(key=lambda fit: fit.mse if fit.method == "ls" else round(fit.aic, 4))
    return fits, [each for each in results if isinstance(each, FailedFit)]
