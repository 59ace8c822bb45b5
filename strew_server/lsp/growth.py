"""The growth forecast for a file that the user chose."""

from typing import Any

from pygls.exceptions import JsonRpcException

from strew_server.errors import InputError
from strew_server.lsp.documents import path_of
from strew_server.output.page import render_page
from strew_server.output.terminal import Screen
from strew_server.store.cache import Cache

GROWTH_COMMAND = "strew.growth"
_REQUEST_FAILED = -32803


def forecast(uri: str, cache: Cache) -> dict[str, Any]:
    """Imports the numerical libraries only now, which most editing never needs."""
    from strew_server.growth.inputs.histories import assess_growth
    from strew_server.growth.views.outline import growth_parts
    from strew_server.growth.views.sections import growth_section
    from strew_server.growth.views.to_json import growth_json
    from strew_server.output.outline import write_parts

    path = path_of(uri)
    try:
        if path is None:
            raise InputError(f"{uri} is not a file's URI. Save the bug history, and choose that.")
        growth = assess_growth(path, cache)
    except InputError as error:
        raise JsonRpcException(str(error), _REQUEST_FAILED) from None
    screen = Screen()
    write_parts(screen, growth_parts(growth))
    page = render_page(path.name, [growth_section(growth)])
    return {"report": growth_json(growth), "text": screen.text(), "html": page}
