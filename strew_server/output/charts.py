"""Charts in one style. matplotlib is imported only when one is drawn.

Draw with the colours named here: in a page they become its CSS variables, and so follow dark mode.
"""

import html
import io
import re
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from strew_server.errors import InputError
from strew_server.metrics.colors import Color

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ChartFormat = Literal["png", "svg"]

INK = "#1c2430"
MUTED = "#5d6877"
LINE = "#dde2e9"
SURFACE = "#ffffff"
SERIES = ("#2563c9", "#8a4fc7", "#0e8a96", "#b8478f", "#7a6a1e", "#64748b")
"""For data that has no verdict. None of them looks red, orange or green."""
STATUS: dict[Color, str] = {"red": "#c8322f", "orange": "#b06400", "green": "#1a7f4b"}

_VARIABLES = {
    INK: "ink",
    MUTED: "muted",
    LINE: "line",
    SURFACE: "surface",
    **{code: f"series-{position}" for position, code in enumerate(SERIES, 1)},
    **{code: color for color, code in STATUS.items()},
}
_STYLE: dict[Any, Any] = {
    "axes.axisbelow": True,
    "axes.edgecolor": LINE,
    "axes.facecolor": "none",
    "axes.grid": True,
    "axes.labelcolor": MUTED,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "axes.titleweight": "bold",
    "font.size": 9,
    "grid.color": LINE,
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "lines.linewidth": 1.8,
    "svg.fonttype": "none",
    "svg.hashsalt": "strew",
    "text.color": INK,
    "text.parse_math": False,  # A user's `$` is a dollar sign.
    "xtick.color": LINE,
    "xtick.labelcolor": MUTED,
    "ytick.color": LINE,
    "ytick.labelcolor": MUTED,
}


def new_figure(width: float = 10, height: float = 4) -> "Figure":
    """An empty figure, sized in inches; 10 fills the page. Add axes with `figure.subplots()`.

    Math text is off, so a log axis needs a plain formatter such as `"{x:g}"`.
    """
    import matplotlib
    from cycler import cycler
    from matplotlib.figure import Figure

    # A matplotlibrc in the project's folder must not restyle a chart, or have it run LaTeX.
    matplotlib.rcdefaults()
    matplotlib.rcParams.update({**_STYLE, "axes.prop_cycle": cycler(color=SERIES)})
    return Figure(figsize=(width, height), layout="constrained", facecolor=SURFACE)


def chart_format(path: Path) -> ChartFormat:
    """The format that a file's name asks for."""
    formats: dict[str, ChartFormat] = {".png": "png", ".svg": "svg"}
    if path.suffix.lower() not in formats:
        raise InputError(f"Cannot draw a chart as {path}. End its name in .png or .svg.")
    return formats[path.suffix.lower()]


def chart_bytes(figure: "Figure", file_format: ChartFormat) -> bytes:
    """A file's content, on a white ground. The same chart always gives the same bytes."""
    buffer = io.BytesIO()
    metadata = dict.fromkeys(("Creator", "Date", "Format", "Type") if file_format == "svg" else ())
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.savefig(buffer, format=file_format, dpi=150, metadata=metadata)
    return buffer.getvalue()


def inline_svg(figure: "Figure", description: str) -> str:
    """The chart for `parts.chart` in a template. `description` is for screen readers."""
    svg = chart_bytes(figure, "svg").decode()
    view_box = re.findall(r'viewBox="[^"]*"', svg)[0]
    body = svg[svg.index(">", svg.index("<svg")) + 1 :]
    # Its style sheet would apply to the whole page, and its ids would repeat in the next chart.
    body = re.sub(r'(?s)<style.*?</style>|(?<=<g) id="[^"]*"', "", body)
    body = re.sub(r'(?<= style=")[^"<>]*(?="[^<>]*>)', _follow_theme, body)
    return f'<svg {view_box} role="img" aria-label="{html.escape(description)}">{body}'


def _follow_theme(style: re.Match[str]) -> str:
    return re.sub(
        r"#[0-9a-f]{6}",
        lambda code: f"var(--{_VARIABLES[code[0]]})" if code[0] in _VARIABLES else code[0],
        style[0],
    )
