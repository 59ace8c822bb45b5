"""A bug history -> fitted models and forecasts.

The names here are the public API:

    analysis = analyse(History.from_counts([12, 9, 7, 4, 3, 1]), Options(horizon=4))
"""

from strew_server.errors import InputError
from strew_server.growth.models.analysis import Analysis, Options, analyse
from strew_server.growth.models.fits import Fit
from strew_server.growth.models.forecast import Estimate
from strew_server.growth.models.history import History
from strew_server.growth.models.modules import ModuleAnalysis, ModuleOptions, analyse_modules
from strew_server.growth.models.release import Costs, Target

__all__ = [
    "Analysis",
    "Costs",
    "Estimate",
    "Fit",
    "History",
    "InputError",
    "ModuleAnalysis",
    "ModuleOptions",
    "Options",
    "Target",
    "analyse",
    "analyse_modules",
]
