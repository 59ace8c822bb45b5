"""Rewrites the table of the JDK's signatures from a JDK, which should be the newest.

Run it as `python -m benchmarks.rebuild_jdk_table JAVA_HOME`.
`strew_server.program.jdk_table` has the format.
"""

import gzip
import re
import subprocess
import sys
from pathlib import Path

from strew_server.java.shapes import Modifier
from strew_server.project.reach_inputs import JDK_TABLE

_PACKAGES = re.compile(
    r"(java/(lang(/reflect|/ref|/annotation)?|util(/[a-z/]+)?|io|nio(/[a-z/]+)?|time(/[a-z]+)?"
    r"|math|text|net(/http)?|sql|beans)|javax/sql|org/w3c/dom|org/xml/sax(/helpers|/ext)?)"
    r"/[A-Z]\w*(\$[A-Z]\w*)*"
)
_MODIFIERS = re.compile(
    r"(?:(?:public|protected|static|final|abstract|default|native|synchronized"
    r"|volatile|transient|strictfp|sealed|non-sealed) )*"
)


def main() -> None:
    if len(sys.argv) != 2 or not (home := Path(sys.argv[1])).joinpath("bin/javap").exists():
        sys.exit("Give the folder of a JDK: python -m benchmarks.rebuild_jdk_table JAVA_HOME")
    release = _output(home / "bin/java", "--version").splitlines()[0]
    listing = _output(home / "bin/jimage", "list", home / "lib/modules").split()
    every = [each.removesuffix(".class") for each in listing]
    names = list(filter(_PACKAGES.fullmatch, every))
    binary_names = {name.replace("/", ".").replace("$", "."): name for name in every}
    lines, is_later = [], False
    while names:  # Then their supertypes, whatever their packages and their visibility.
        text = _output(home / "bin/javap", "-protected", *sorted(names)).replace("$", ".")
        for header, body in re.findall(r"(?ms)^(\w[^\n]*) \{\n(.*?)^\}", text):
            if is_later or header.startswith(("public", "protected")):
                lines.append(_class_line(header, body))
        held = {line.partition("|")[0] for line in lines}
        supertypes = {
            each.partition("<")[0] for line in lines for each in line.split("|")[4].split()
        }
        supertypes = {each if "." in each else f"java.lang.{each}" for each in supertypes}
        names, is_later = (
            [binary_names[each] for each in (supertypes - held) & binary_names.keys()],
            True,
        )
    JDK_TABLE.write_bytes(gzip.compress("\n".join([release, *lines]).encode(), mtime=0))
    print(f"{len(lines):,} classes of {release} in {JDK_TABLE.stat().st_size:,} bytes")


def _output(*command: object) -> str:
    return subprocess.check_output([str(each) for each in command], text=True)


def _class_line(header: str, body: str) -> str:
    bits, rest = _modifiers(header)
    kind, name, *clauses = _words(rest)
    name, bracket, variables = name.partition("<")
    supertypes = [each for each in clauses if each not in ("extends", "implements")]
    if kind == "class" and clauses[:1] != ["extends"]:
        supertypes.insert(0, "")
    members = filter(None, (_member(line.strip(" ;"), name) for line in body.splitlines()))
    # The compiler's bridges come after the methods that they stand for, with the same parameters.
    members = {tuple(each.split(";")[::4]): each for each in reversed(list(members))}
    variables = _variables(bracket + variables)
    return "|".join(
        [name, kind, str(bits), variables, _types(supertypes), *sorted(members.values())]
    )


def _member(line: str, owner: str) -> str:
    bits, rest = _modifiers(line)
    start, bracket, parameters = rest.partition(")")[0].partition("(")
    words = _words(start)
    variables = _variables(words.pop(0)) if words[0].startswith("<") else ""
    if words == [owner] or len(words) < 2:  # Constructors lead to none of a project's code.
        return ""
    if not bracket:
        return f"{words[1]};{bits};{_types(words[:1])}"
    bits |= Modifier.VARARGS * parameters.endswith("...")
    types = _types(_words(parameters.replace("...", "[]")))
    return f"{words[1]};{bits};{_types(words[:1])};{variables};{types}"


def _modifiers(line: str) -> tuple[int, str]:
    words = _MODIFIERS.match(line)[0]
    return sum(getattr(Modifier, each.upper(), 0) for each in words.split()), line[len(words) :]


def _words(text: str, separators: str = " ,") -> list[str]:
    """Split outside angle brackets."""
    words, depth = [""], 0
    for letter in text:
        depth += (letter == "<") - (letter == ">")
        if letter in separators and not depth:
            words.append("")
        else:
            words[-1] += letter
    return [each.strip() for each in words if each]


def _types(types: list[str]) -> str:
    return " ".join(re.sub(r"\? (?:extends|super) |\s|java\.lang\.(?=[A-Z])", "", t) for t in types)


def _variables(text: str) -> str:
    pairs = (each.partition(" extends ") for each in _words(text[1:-1], ","))
    return " ".join(
        f"{name}={'?' if '&' in bound else _types([bound or 'Object'])}" for name, _, bound in pairs
    )


if __name__ == "__main__":
    main()
