"""The traces of a Maven test run that broke off. The class that was running leaves no report."""

import re
from collections.abc import Iterator, Set
from pathlib import Path

from strew_server.files.text import read_bytes
from strew_server.files.xml_text import decode_xml, parse_xml

SUMMARY = "failsafe-summary"
_SUMMARY_FIELDS = frozenset({"errors", "failures", "failureMessage"})
_NO_TESTS = "254"
# Healthy runs leave dumps too, about their class path or their output.
_FATAL = re.compile(
    rb"fatal error has been detected|OutOfMemoryError|Killing self fork JVM"
    rb"|terminated without|System\.exit\(\) or native command error"
)
_SUREFIRE_DEFAULTS = re.compile(r"Test\w*|\w*(?:Test|Tests|TestCase)")
_TEST_ANNOTATION = re.compile(rb"Lorg/junit/(?:jupiter/(?:api/|params/Parameterized))?Test;")
_CONSTANT_SIZES = {
    **dict.fromkeys((7, 8, 16, 19, 20), 2),
    **dict.fromkeys((3, 4, 9, 10, 11, 12, 17, 18), 4),
    **dict.fromkeys((5, 6), 8),
    15: 3,
}
_ACC_ABSTRACT = 0x0400


def summary_problem(path: Path, shows_failure: bool) -> str | None:
    """`shows_failure` is whether the reports beside this summary of Failsafe's do."""
    text = decode_xml(read_bytes(path))
    root = parse_xml(text, path, _SUMMARY_FIELDS, "Run the tests again.", with_text=True)
    if root.get("timeout") == "true":
        return f"{path} says that the run timed out, so the cases after that are missing."
    if message := root.findtext("failureMessage", "").strip():
        reason = message.partition("\n")[0].rpartition("Exception: ")[2][:160].rstrip(". ")
        return f"{path} says that the run crashed ({reason}), so the cases after that are missing."
    has_failed = root.get("result", "").isdigit() and root.get("result") not in ("0", _NO_TESTS)
    counted = (root.findtext(name, "").strip() for name in ("errors", "failures"))
    if not shows_failure and (has_failed or any(each not in ("", "0") for each in counted)):
        return f"{path} says that the run failed, but no report beside it shows where."
    return None


def folder_problems(folder: Path, reported: Set[str]) -> Iterator[str]:
    """`reported` holds the top-level classes that the run's reports name."""
    for path in sorted(folder.glob("*.dump*")):
        if path.is_file() and _FATAL.search(read_bytes(path)):
            yield f"{path} tells of a forked JVM that crashed, so the cases after that are missing."
            return
    classes = folder.parent / "test-classes"
    if folder.name == "surefire-reports" and (missing := sorted(_unreported(classes, reported))):
        yield (
            f"{folder} has no report of {len(missing):,} of the compiled test classes: "
            f"{', '.join(missing[:3])}{', ...' * (len(missing) > 3)}. "
            "A forked JVM crashed, or the run left them out."
        )


def _unreported(classes: Path, reported: Set[str]) -> Iterator[str]:
    for path in classes.rglob("*Test*.class"):
        name = ".".join(path.relative_to(classes).with_suffix("").parts)
        if _SUREFIRE_DEFAULTS.fullmatch(path.stem) and name not in reported and path.is_file():
            data = read_bytes(path)
            if _TEST_ANNOTATION.search(data) and _is_concrete(data):
                yield name


def _is_concrete(class_file: bytes) -> bool:
    """The access flags follow the constant pool (JVM specification, 4.1 and 4.4)."""

    def two_bytes(at: int) -> int:
        return int.from_bytes(class_file[at : at + 2])

    at, left = 10, two_bytes(8) - 1
    while left > 0 and at < len(class_file):
        size = _CONSTANT_SIZES.get(class_file[at]) or 2 + two_bytes(at + 1)
        left -= 2 if class_file[at] in (5, 6) else 1
        at += 1 + size
    return not two_bytes(at) & _ACC_ABSTRACT
