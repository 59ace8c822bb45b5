"""What a hover says about a class or a method."""

from collections import defaultdict

from strew_server.check.views.method_state import state_of
from strew_server.check.views.run_wording import gap_sentences
from strew_server.lsp.analysis.lenses import class_line
from strew_server.lsp.analysis.markup import Markup
from strew_server.lsp.analysis.session import Session
from strew_server.lsp.analysis.subjects import methods_of, step_place, subjects_in
from strew_server.lsp.analysis.values import Name
from strew_server.metrics.colors import RatioScore
from strew_server.output.wording import band, color_label, next_step, number, plural
from strew_server.program.reach.answer import Method, Reach
from strew_server.project.units import Unit

_MOST_METHODS = 5
_MOST_STEPS = 8


def hover(
    session: Session, path: str, name: Name, markup: Markup, with_lines: bool
) -> tuple[str, bool]:
    """The text, which is empty if nothing is declared there, and whether it is about a class."""
    subject = subjects_in(session, path).get(name)
    if subject is None or session.reach is None:
        return "", False
    if isinstance(subject, Unit):
        return _of_class(session, session.reach, subject, markup), True
    return _of_method(session, session.reach, subject, markup, with_lines), False


def _of_class(session: Session, reach: Reach, unit: Unit, markup: Markup) -> str:
    baseline = session.project.baseline
    untested = [m for m in methods_of(session, unit) if m.is_worth_reporting]
    untested.sort(key=lambda method: (-method.branches, -method.code_lines))
    by_state: dict[str, list[Method]] = defaultdict(list)
    for method in untested:
        word = state_of(method, reach).word
        lead = "No test reaches" if word == "unreached" else f"{word.capitalize()}:"
        by_state[lead].append(method)
    parts = [
        f"{markup.strong('strew')} {markup.text(class_line(session, unit))}",
        *(f"{lead} {_links(session, m, markup)}." for lead, m in by_state.items()),
    ]
    # With no tests of its own, a class's ratios would only repeat that, in red.
    if unit.counts.test_cases:
        scores = [score for score in unit.assess(baseline).scores.values() if score.color]
        heading = (
            f"Its {plural(unit.counts.sloc, 'line')} and {plural(len(unit.tests), 'test file')}, "
            f"against the baseline {baseline.name}:"
        )
        parts += [markup.text(heading), markup.lines(markup.text(_ratio(each)) for each in scores)]
    return markup.paragraphs(*parts)


def _links(session: Session, methods: list[Method], markup: Markup) -> str:
    links = [
        markup.link(session.place(f"{method.name}()", method.path, method.name_line))
        for method in methods[:_MOST_METHODS]
    ]
    if more := methods[_MOST_METHODS:]:
        links.append(f"and {len(more):,} more")
    return ", ".join(links)


def _ratio(score: RatioScore) -> str:
    line = (
        f"{color_label(score.color)}: {number(score.value)} {score.ratio.title.lower()} "
        f"({score.ratio.name}; orange is {band(score)})"
    )
    step = next_step(score)
    return f"{line}. {step.capitalize()}." if step else line


def _introduction(method: Method) -> str:
    if method.ran is False:
        return " These tests lead here in the source, but stopped short:"
    return " The nearest tests:" if method.ran or method.ran_before_an_edit else " The nearest:"


def _of_method(
    session: Session, reach: Reach, method: Method, markup: Markup, with_lines: bool
) -> str:
    state = state_of(method, reach)
    advice = state.advice if method.is_worth_reporting else ""
    gaps = gap_sentences(method.gaps) if method.ran and with_lines else []
    words = " ".join([state.sentences(), *gaps, advice]).removeprefix("strew ")
    said = f"{markup.strong('strew')} {markup.text(words)}"
    tests = [markup.link(step_place(session, test)) for test in reach.tests_of(method)]
    steps = [markup.link(step_place(session, step)) for step in reach.chain(method)]
    if len(steps) > _MOST_STEPS:
        half = _MOST_STEPS // 2
        steps[half:-half] = [plural(len(steps) - _MOST_STEPS, "call", "more")]
    return markup.paragraphs(
        said + (_introduction(method) if tests else ""),
        markup.items(tests),
        f"The chain of calls: {' → '.join(steps)}" if len(steps) > 1 else "",
    )
