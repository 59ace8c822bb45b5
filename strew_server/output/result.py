"""A feature's answer in each form that it has. A form is built only when it is asked for."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from strew_server.output.terminal import Screen

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from strew_server.output.page import Section


@dataclass(frozen=True, slots=True, kw_only=True)
class Result:
    title: str
    text: Callable[[Screen], None]
    json: Callable[[], object]
    sections: Callable[[], Sequence["Section"]]
    subtitle: str = ""
    figure: Callable[[], "Figure"] | None = None
    others: Mapping[str, Callable[[], str]] = field(default_factory=dict)
    """Further formats by name, such as `csv`."""
    warnings: Sequence[str] = ()
    """What those formats have no place for."""
