"""The page shell: sections in, one file out that needs no network and suits light, dark and print.

A section's template lies in its feature's `templates/`, under a name that no other feature uses,
and starts with `{% import "parts.html" as parts %}`.
`parts.html` has the shared pieces, and `page.css` the shared classes. Templates have the filters
`number`, `percent`, `count` and `plural`. Every value is escaped unless it is marked `| safe`.
"""

import base64
import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from strew_server import __version__
from strew_server.output import wording
from strew_server.output.terminal import printable

if TYPE_CHECKING:
    from jinja2 import Environment

_TEMPLATES = Path(__file__).with_name("templates")


@dataclass(frozen=True, slots=True)
class Section:
    anchor: str
    """Its id in the page, such as `growth`."""
    title: str
    body: str
    """HTML, from `render`."""
    note: str = ""
    """A plain sentence under the title."""


def render(template: str, /, **context: object) -> str:
    return _environment().get_template(template).render(context)


def render_page(title: str, sections: Sequence[Section], subtitle: str = "") -> str:
    script = (_TEMPLATES / "page.js").read_text(encoding="utf-8")
    page = render(
        "page.html",
        title=title,
        subtitle=subtitle,
        sections=sections,
        version=__version__,
        style=(_TEMPLATES / "page.css").read_text(encoding="utf-8"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    # In ASCII, the page survives a redirected stdout of any encoding.
    return page.encode("ascii", "xmlcharrefreplace").decode()


@cache
def _environment() -> "Environment":
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    environment = Environment(
        loader=FileSystemLoader(sorted(_TEMPLATES.parents[1].glob("**/templates"))),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        finalize=_printable_text,
    )
    environment.filters.update(
        number=wording.number,
        percent=wording.percent,
        plural=wording.plural,
        count="{:,.0f}".format,
    )
    environment.globals.update(SHAPES=wording.SHAPES)
    return environment


def _printable_text(value: object) -> object:
    """Markup, which is a subclass of str, passes as it is."""
    return printable(value) if type(value) is str else value
