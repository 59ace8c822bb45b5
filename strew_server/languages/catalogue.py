"""The languages that strew knows. Importing this loads no grammar."""

from typing import Literal

Language = Literal["Java", "Kotlin", "Groovy", "Gherkin", "Scala", "Clojure"]

_BY_ENDING: dict[str, Language] = {
    ".java": "Java",
    ".kt": "Kotlin",
    ".groovy": "Groovy",
    ".feature": "Gherkin",
    ".scala": "Scala",
    ".clj": "Clojure",
}
ENDINGS = tuple(_BY_ENDING)
COUNTED_TEST_LANGUAGES: frozenset[Language] = frozenset({"Java", "Kotlin", "Groovy", "Gherkin"})


def language_of(path: str) -> Language:
    """A file with no known ending, such as an editor's unsaved one, is taken for Java."""
    return _BY_ENDING.get(path[path.rfind(".") :], "Java")
