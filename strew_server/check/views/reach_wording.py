"""What every format says about reach. Code has run only where a report says so."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from strew_server.check.views.method_state import state_of, untested_kind
from strew_server.check.views.run_wording import gap_sentences, measured_coverage
from strew_server.metrics.assessment import Assessment
from strew_server.output.wording import percent, plural, plural_of, whole_percents
from strew_server.program.symbols import simple_name
from strew_server.project.units import Grouping, Unit

if TYPE_CHECKING:
    from strew_server.check.models.agreement import Agreement
    from strew_server.program.reach.answer import Method, Reach, Shares, Suggestion

NO_SUGGESTIONS = "No untested method is worth a test of its own."
UNUSED_MEANING = "No test reaches these methods, and nothing in the application uses them."
_MOST_CARRIERS = 2
_MOST_NAMED = 3


def share_of(part: int, whole: int) -> str:
    """Rounding makes neither all nor none of it."""
    if part in (0, whole):
        return "100%" if part else "0%"
    return percent(min(0.99, max(0.01, part / whole)))


def shares_sentence(shares: "Shares") -> str:
    if not shares.lines:
        return "No method has a body for a test to reach."
    if shares.measured_lines:
        return _measured_sentence(shares)
    reached, doubtful, probable, unreached = (
        f"{each}%" if each else "" for each in whole_percents([e[2] for e in split(shares)])
    )
    clauses = [
        unreached and f"no test reaches {unreached}",
        probable and f"{probable}{' more' * bool(unreached)} is probably untested",
        doubtful and f"for {doubtful} strew cannot tell",
    ]
    *others, last = [each for each in clauses if each] or [""]
    rest = ", ".join([*others, f"and {last}"]) if others else last
    rest = f" {rest[0].upper()}{rest[1:]}." if rest else ""
    return f"Tests reach {reached or '0%'} of the code in methods.{rest}"


def _measured_sentence(shares: "Shares") -> str:
    parts = shares.ran_lines, shares.not_run_lines, shares.lines - shares.measured_lines
    ran, missed, rest = (f"{each}%" for each in whole_percents(parts))
    if shares.measured_lines == shares.lines:
        return f"Methods that ran in the last test run hold {ran} of the code."
    said = f"Methods that ran hold {ran} of the code, and those that did not {missed}."
    return f"{said} The source decides for {rest}."


def split(shares: "Shares") -> list[tuple[str, str, int]]:
    """The lines in methods by their state, each with its style on the page and its label."""
    proven = shares.settled.unreached_lines
    if shares.measured_lines:
        parts = [
            ("reached", "ran", shares.ran_lines),
            ("unmeasured", "reached, not measured", shares.tested_lines - shares.ran_lines),
            ("unknown", "cannot tell", shares.doubtful_lines),
            ("probable", "untested, not measured", shares.untested_lines - shares.not_run_lines),
            ("unreached", "did not run", shares.not_run_lines),
        ]
        return [each for each in parts if each[2]]
    return [
        ("reached", "reached", shares.tested_lines),
        ("unknown", "cannot tell", shares.doubtful_lines),
        ("probable", "probably untested", shares.untested_lines - proven),
        ("unreached", "no test reaches", proven),
    ]


def split_in_percent(shares: "Shares") -> list[tuple[str, str, int]]:
    parts = split(shares)
    percents = whole_percents([lines for _, _, lines in parts])
    return [(style, label, each) for (style, label, _), each in zip(parts, percents, strict=True)]


def untested_clause(shares: "Shares", subject: str, verb: str = "is") -> str:
    """Only a proof for all of the untested lines is worded as one."""
    if shares.not_run_lines and shares.not_run_lines == shares.untested_lines:
        return f"{subject} did not run"
    if shares.untested_lines == shares.settled.unreached_lines:
        return (
            f"{subject} {verb} untested" if shares.not_run_lines else f"no test reaches {subject}"
        )
    return f"{subject} {verb} probably untested"


def coverage_sentence(reach: "Reach") -> str:
    shares = reach.shares()
    if shares.measured_share:
        return measured_coverage(shares, reach.run)
    low, high = shares.coverage_range
    span = f"{100 * low:.0f} to {percent(high)}"
    return f"Line coverage would be about {percent(shares.coverage_estimate)} ({span})."


def about_suggestions(suggestions: Iterable["Suggestion"]) -> str:
    kind = untested_kind(each.method for each in suggestions)
    return f"Methods {kind}. The numbers include the untested code that each one calls."


def nothing_to_suggest(shares: "Shares") -> str:
    listed = []
    if shares.untested_lines:
        listed.append("what is untested")
    if shares.doubtful_lines:
        listed.append("where strew cannot tell")
    pointer = f" --by method shows {', and '.join(listed)}." if listed else ""
    return NO_SUGGESTIONS + pointer


def class_label(method: "Method") -> str:
    """Without its package, as in `Parser.State`."""
    parts = method.class_name.split(".")
    stem = method.path.rpartition("/")[2].removesuffix(".java")
    named = (at for at, part in enumerate(parts) if not part[:1].islower())
    first = parts.index(stem) if stem in parts else next(named, len(parts) - 1)
    return ".".join(parts[first:])


def method_label(method: "Method", widest: int = 72) -> str:
    owner = class_label(method)
    name = f"new {owner}" if method.is_constructor else f"{owner}.{method.name}"
    label = f"{name}({', '.join(map(simple_name, method.parameters))})"
    return label if len(label) <= widest or not method.parameters else f"{name}(...)"


def method_place(method: "Method") -> str:
    return f"{method.path.rpartition('/')[2]}:{method.name_line + 1}"


def method_note(method: "Method", reach: "Reach") -> str:
    if why := state_of(method, reach).why:
        return why
    if method.ran is not None:
        return " ".join(gap_sentences(method.gaps)) if method.ran else ""
    tests = reach.tests_of(method) if method.status == "reached" else []
    return f"by {'.'.join(tests[0].name.split('.')[-2:])}" if tests else ""


def carriers(unit: Unit, reach: "Reach | None") -> list[str]:
    """The classes that tests run it through, if no test calls it itself."""
    if reach is None or unit.is_direct or not (unit.shares and unit.shares.tested_lines):
        return []
    return reach.through(unit.path, simple_name(unit.name))


def remark(unit: Unit, reach: "Reach | None") -> str:
    """What a colour and the shares leave unsaid, if anything."""
    shares = unit.shares
    if not unit.has_logic:
        return "no logic to test" if unit.counts.sloc else ""
    if shares and shares.doubtful_lines > max(shares.tested_lines, shares.untested_lines):
        if shares.doubtful_lines == shares.lines:
            return "cannot tell whether tests reach it"
        return f"cannot tell for {share_of(shares.doubtful_lines, shares.lines)}"
    return _run_through(unit, reach)


def standing(unit: Unit, reach: "Reach | None") -> str:
    """A unit's reach in a few words."""
    shares = unit.shares
    if shares is None or not unit.has_logic or shares.doubtful_lines == shares.lines:
        return remark(unit, reach)
    if shares.untested_lines == shares.lines:
        return untested_clause(shares, "it").removeprefix("it ").removeprefix("is ")
    reached, doubtful = (
        share_of(n, shares.lines) for n in (shares.tested_lines, shares.doubtful_lines)
    )
    amount = f"tests reach {reached} of it"
    if shares.ran_lines and shares.ran_lines == shares.tested_lines and not shares.doubtful_lines:
        amount = f"{reached} of it is in methods that ran"
    elif not shares.tested_lines:
        amount = f"tests may reach {doubtful} of it"
    elif shares.doubtful_lines and not shares.untested_lines:
        amount += ", and may reach the rest"
    elif 10 * shares.doubtful_lines > shares.lines:
        amount += f", and may reach {doubtful} more"
    return "; ".join(filter(None, (amount, _run_through(unit, reach))))


def _run_through(unit: Unit, reach: "Reach | None") -> str:
    names = [simple_name(name) for name in carriers(unit, reach)[:_MOST_CARRIERS]]
    return f"run through {' and '.join(names)}" if names else ""


def module_doubts(module: Assessment, project: Assessment) -> list[str]:
    """Its flag, and whether its test strength has a warning that the project's has not."""
    own, whole = module.test_strength, project.test_strength
    is_rough = own and whole and own.has_tests and set(own.warnings) - set(whole.warnings)
    is_flagged = module.fault_prone and module.fault_prone.flag
    return [*(["fault-prone"] if is_flagged else []), *(["a rough guess"] if is_rough else [])]


def needy_title(grouping: Grouping, reach: "Reach | None") -> str:
    """Without reach, nothing shows what is run through other code."""
    parts = plural_of(grouping).capitalize()
    return f"{parts} that most need tests" if reach else f"{parts} that few tests name"


def shortfall(unit: Unit) -> str:
    """Why a unit is among those that most need tests."""
    counts, shares = unit.counts, unit.shares
    if shares is None:
        amounts = (
            (counts.sloc, "line"),
            (counts.test_cases, "test"),
            (counts.assertions, "assertion"),
        )
        return ", ".join(plural(*each) for each in amounts)
    lines = plural(shares.lines, "line")
    part = f"{shares.untested_lines:,} of " * (shares.untested_lines < shares.lines)
    verb = "is" if shares.untested_lines == 1 else "are"
    return untested_clause(shares, f"{part}its {lines} in methods", verb)


def agreement_sentences(agreed: "Agreement") -> list[str]:
    if not agreed.methods:
        return ["No method in the report is one of this project's. Give this project's report."]
    ran, idle = agreed.ran, agreed.did_not_run
    estimate = percent(agreed.coverage_estimate)
    sentences = [f"For the files in the report, reach puts line coverage at about {estimate}."]
    if unreached := ran["unreached"] + idle["unreached"]:
        sentences.append(
            f"Of the {plural(unreached, 'method')} that no test reaches, "
            f"{idle['unreached']:,} did not run."
        )
    if idle.total():
        sentences.append(
            f"Of the {plural(idle.total(), 'method')} that did not run, "
            f"strew finds {idle['unreached']:,}."
        )
    if wrong := agreed.ran_unreached:
        names = ", ".join(method_label(each, 0) for each in wrong[:_MOST_NAMED])
        more = f" and {len(wrong) - _MOST_NAMED:,} more" if len(wrong) > _MOST_NAMED else ""
        sentences.append(f"Run though unreached: {names}{more}.")
    if agreed.unmatched > agreed.methods / 10:
        sentences.append(
            f"The report lacks {plural(agreed.unmatched, 'method')} of its own files: "
            "it may be older than the code. Run the tests again."
        )
    return sentences
