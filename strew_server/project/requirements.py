"""Counts requirements, for R2."""

import re

from strew_server.errors import InputError
from strew_server.files.text import decode_text
from strew_server.project.layout import path_matcher
from strew_server.project.settings import SETTINGS_FILE, Configuration, RequirementFiles
from strew_server.store.trees import Tree, Unreadable

# Gherkin's scenario keywords in its most used languages, which need no parser to be loaded.
_SCENARIO = (
    r"(?m)^[ \t]*(?:Scenario(?: Outline| Template)?|Example|Szenario(?:grundriss)?|Beispiel"
    r"|Scénario|Plan du [Ss]cénario|Exemple|Escenario|Esquema del escenario|Ejemplo"
    r"|Cen[áa]rio|Esquema do Cen[áa]rio|Exemplo|Сценарий"
    r"|シナリオ(?:アウトライン)?|场景(?:大纲)?) ?:"
)
_TOP_LEVEL_ITEM = r"(?m)^ ?(?:[-*+]|\d{1,9}[.)])[ \t]+(?![-*_ \t]*$)\S"
_QUOTED_BLOCK = r'(?ms)^[ \t]*(```|~~~|""").*?^[ \t]*\1|<!--.*?-->'


def count_requirements(tree: Tree, configuration: Configuration) -> int | None:
    """None if the settings give none, or give those of a larger project around this folder."""
    wanted = configuration.settings.requirements
    if configuration.prefix:
        return None
    if not isinstance(wanted, RequirementFiles):
        return wanted
    paths = sorted(filter(path_matcher(wanted.files, "requirements.files"), tree.paths))
    texts = {}
    for path, data in zip(paths, tree.read(paths), strict=True):
        if isinstance(data, Unreadable):
            raise InputError(f"Cannot read requirements from {path}: {data.reason}. Restore it.")
        texts[path] = decode_text(data)
    if wanted.pattern is not None:
        count = _distinct_ids(wanted.pattern, "\n".join(texts.values()))
    else:
        count = sum(_items(path, text) for path, text in texts.items())
    if not count:
        found = f"found no requirement in {len(paths)} file(s)" if paths else "matches no file"
        raise InputError(
            f"{SETTINGS_FILE}: 'requirements' {found}. Correct its files or pattern, "
            "or give a number."
        )
    return count


def _items(path: str, text: str) -> int:
    pattern = _SCENARIO if path.lower().endswith(".feature") else _TOP_LEVEL_ITEM
    if pattern == _SCENARIO and re.search(r"(?m)^\s*#\s*language\s*:", text[:1000]):
        from strew_server.languages.features import read_feature

        if features := read_feature(text).classes:
            return len(features[0].members)
    return len(re.findall(pattern, re.sub(_QUOTED_BLOCK, "", text)))


def _distinct_ids(pattern: str, text: str) -> int:
    try:
        return len({match[0] for match in re.finditer(pattern, text, re.MULTILINE)} - {""})
    except re.error as error:
        raise InputError(
            f"{SETTINGS_FILE}: 'requirements.pattern' is not a regular expression ({error}). "
            r"Write it like 'REQ-\d+'."
        ) from None
