"""A Java project's Markov model, from its package references and its package indices."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from strew_server.architecture.models.derivation import derive_architecture, leading_to_most
from strew_server.architecture.models.flow import Architecture
from strew_server.architecture.models.markov import Solution, solve
from strew_server.errors import InputError, did_you_mean
from strew_server.program.class_graph import ClassNode
from strew_server.risk.package_indices import Indexed

_ASIDE = re.compile(r"\.(?:examples|samples|demos?|internal)\.")
_ENTRY_NAMES = ("Main", "App", "Application", "Launcher", "Server")
_MAIN_PARAMETERS = (("String[]",), ("String",), ("java.lang.String[]",))


@dataclass(frozen=True, slots=True)
class Analysis:
    architecture: Architecture
    solution: Solution
    warnings: list[str]
    indexed: Indexed | None = None
    """Where the modules' figures came from, if not from a file."""
    before: Solution | None = None
    """Without the what-if changes, if there were any."""


def analyse_packages(
    indexed: Indexed, classes: Sequence[ClassNode], starts: Sequence[str] = ()
) -> Analysis:
    package_of = {node: indexed.package_of[_top_level(node).name] for node in classes}
    pairs = {
        (_top_level(node), _top_level(used))
        for node in classes
        for used in node.uses
        if isinstance(used, ClassNode)
    }
    references = [(package_of[user], package_of[used]) for user, used in pairs if user is not used]
    sizes = {each.name: each.classes for each in indexed.packages}
    for name in starts:
        if name not in sizes:
            raise InputError(f"Unknown package '{name}' for --start. {did_you_mean(name, sizes)}")
    mains = {_top_level(node).name: node.name for node in classes if _has_main(node)}
    leading = leading_to_most(
        ((user.name, used.name) for user, used in pairs),
        sum(sizes.values()),
        [name for name in mains if not _ASIDE.search(name)],
    )
    likeliest = [name for name in leading if mains[name].endswith(_ENTRY_NAMES)]
    entries = starts or sorted({indexed.package_of[name] for name in likeliest or leading})
    aside = " outside examples and internal packages" * any(map(_ASIDE.search, mains))
    where = f"any package, since no main method{aside} leads to most of the classes"
    if entries:
        where = ", ".join(entries[:3]) + f" or {len(entries) - 3} more" * (len(entries) > 3)
    indices = {each.name: each.index for each in indexed.packages}
    architecture = derive_architecture(references, sizes, indices, entries or list(sizes))
    assumption = (
        f"Transfers are guessed from references in the source, and a run starts in {where}. "
        "Name another start with 'strew architecture --start PACKAGE', or write the model out to "
        "correct it with 'strew architecture --format toml'."
    )
    return Analysis(architecture, solve(architecture), [*indexed.warnings, assumption], indexed)


def _top_level(node: ClassNode) -> ClassNode:
    while node.outer:
        node = node.outer
    return node


def _has_main(node: ClassNode) -> bool:
    return any(
        each.name == "main" and each.is_static and each.parameters in _MAIN_PARAMETERS
        for each in node.shape.methods
    )
