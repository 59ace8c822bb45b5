"""A growth result for a CI job's summary or a comment."""

from collections.abc import Iterator, Sequence

from strew_server.output.markdown import prose, table
from strew_server.output.outline import Part


def parts_markdown(parts: Sequence[Part]) -> str:
    blocks = (block for at, part in enumerate(parts) for block in _blocks(part, is_first=not at))
    return "\n\n".join(blocks) + "\n"


def _blocks(part: Part, is_first: bool) -> Iterator[str]:
    yield f"{'##' if is_first else '###'} {prose(part.title)}" + f": {prose(part.note)}" * bool(
        part.note
    )
    if part.lead:
        yield f"**{prose(part.lead)}**" if is_first else prose(part.lead)
    if part.answers:
        yield table(
            ["Question", "Answer", ""], "<<<", (list(map(prose, row)) for row in part.answers)
        )
    if part.rows:
        rows = (list(map(prose, row)) for row in part.rows)
        yield table(list(map(prose, part.header)), part.align, rows)
    if part.caveats:
        yield "\n".join(f"- {prose(each)}" for each in part.caveats)
