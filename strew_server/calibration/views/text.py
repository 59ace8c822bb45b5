"""A calibration as text: what to trust, the verdict, the statistics, and how to use it."""

import shlex
from collections.abc import Sequence
from pathlib import Path

from strew_server.calibration.models.results import Calibration
from strew_server.calibration.views.advice import what_to_trust
from strew_server.calibration.views.tables import calibration_blocks, projects_line, verdict_lines
from strew_server.output.outline import write_parts
from strew_server.output.terminal import Screen
from strew_server.output.wording import plural

_MOST_NOTES = 12


def write_calibration(
    screen: Screen, result: Calibration, problems: Sequence[tuple[str, str]], output: Path | None
) -> None:
    screen.heading("What to trust")
    for line in what_to_trust(result):
        screen.paragraph(line, bullet="- ")
    screen.heading(f"The baseline {result.baseline.name}", result.baseline.description)
    for title, sentence in (*verdict_lines(result.verdict), projects_line(result)):
        screen.paragraph(f"{title}: {sentence}", bullet="- ")
    notes = result.notes
    if problems:
        names = ", ".join(name for name, _ in problems)
        notes = [f"{plural(len(problems), 'project')} could not be measured: {names}.", *notes]
    if notes:
        screen.heading("Notes")
    for note in notes[:_MOST_NOTES]:
        screen.paragraph(note, bullet="- ")
    if len(notes) > _MOST_NOTES:
        screen.paragraph(f"--format json lists {len(notes) - _MOST_NOTES:,} more.", "dim")
    write_parts(screen, calibration_blocks(result))
    if output is None:
        screen.heading("Nothing was written", "-o FILE keeps this baseline")
        return
    suite = " --suite nine" if result.method.suite == "nine" else ""
    screen.heading(f"Wrote {output}")
    screen.paragraph(f"Use it with: strew check --baseline {shlex.quote(str(output))}{suite}")
    screen.paragraph(
        f'For the editor and the hook, add to strew.toml: baseline = "{output.as_posix()}"'
    )
