"""The gate in a shell script: a plain git hook, or one of husky's."""

import re
import shlex

from strew_server.setup.gate_command import GateCommand

OWN_MARK = "# Written by 'strew init --hook'."
_COMMENT = "# strew's gate. Keep it first, so that it hides no other check's failure."
_SHELL = re.compile(r"#!.*\b(?:a|ba|da|k|mk|z)?sh\b")
# Husky 5 to 8 start the script anew from the line that names _/husky.sh.
_PREAMBLE = re.compile(
    r"(?:.*\n)*?[ \t]*(?:\.|source) .*_/husky\.sh.*(?:\n|\Z)"
    r"|(?:#!.*(?:\n|\Z))?(?:(?:#.*\n)+(?=\r?\n))?"
)
_OLD_HUSKY_MARK = re.compile(r"(?m)^# ?(?:husky|yorkie)(?: v?[\d.]+)?$")
_OLD_HUSKY_COMMENT = "# strew took husky's mark away, so that 'npm install' keeps the gate."
_OLD_HUSKY_START = '. "$(dirname "$0")/husky.sh"'
OLD_HUSKY_LINE = f'[ ! -f "$(dirname "$0")/husky.sh" ] || {_OLD_HUSKY_START}'
"""Husky 4 deletes that file when it is uninstalled."""


def is_shell(script: str) -> bool:
    """Git gives a script with no `#!` line to the shell."""
    return "\0" not in script and (not script.startswith("#!") or bool(_SHELL.match(script)))


def own_script(gate: GateCommand, program: str | None) -> str:
    """A whole hook for one clone. Uninstalling strew must not lock that clone."""
    lines = [
        "#!/bin/sh",
        f"{OWN_MARK} Delete this file to remove the gate.",
        *([f"[ -d {gate.folder} ] || exit 0"] if gate.folder else []),
        f"strew={shlex.quote(program or 'strew')}",
        '[ -x "$strew" ] || strew=$(command -v strew) || {',
        '  echo "strew is not installed, so this commit is not checked." >&2',
        "  exit 0",
        "}",
        f'exec "$strew" {gate.arguments}',
    ]
    return "\n".join(lines) + "\n"


def wrapper(gate: GateCommand, moved: str) -> str:
    """Runs the gate, and then a hook that is no shell script and now has another name."""
    return with_gate(f'#!/bin/sh\nexec "$(dirname "$0")/{moved}" "$@"\n', gate)


def with_gate(script: str, gate: GateCommand) -> str:
    """The gate goes first, where no `exit` or `exec` skips it and it hides no later failure."""
    # At the end of a script, this line passed a commit that the check above it had failed.
    hiding = f"strew check --staged --against HEAD --fail-on worse {gate.folder}".rstrip()
    script = re.sub(rf"(?m)^{re.escape(hiding)} \|\| exit 1\s*\Z", "", script)
    if any(
        gate.is_run_by(line) for line in script.splitlines() if not line.lstrip().startswith("#")
    ):
        return script
    preamble = _PREAMBLE.match(script)
    assert preamble, "The pattern matches an empty text."
    head, rest = preamble[0], script[preamble.end() :]
    if head and not head.endswith("\n"):
        head += "\n"
    # A shell would take a CR for a part of the last word, so these lines end in LF alone.
    return f"{head}{_COMMENT}\n{gate.line} || exit 1\n{rest}"


def is_old_husky(script: str) -> bool:
    """The stub of husky up to 4, or of its fork yorkie."""
    return bool(_OLD_HUSKY_MARK.search(script)) and "_/husky.sh" not in script


def taken_from_husky(script: str) -> str:
    """Each `npm install` writes anew a stub that has husky's mark, and leaves any other alone."""
    script = _OLD_HUSKY_MARK.sub(_OLD_HUSKY_COMMENT, script)
    head, start, rest = script.partition(f"\n{_OLD_HUSKY_START}")
    if not start:
        return script
    # That line never returns, so gates below it have never run.
    dead = "".join(re.findall(rf"(?m)^{re.escape(_COMMENT)}\n.*\n", rest))
    return f"{head}\n{dead}{OLD_HUSKY_LINE}{rest.replace(dead, '')}"


def with_program(script: str, program: str | None) -> str:
    """strew's own hook, pointing to where strew now is."""
    if not program:
        return script
    return re.sub(r"(?m)^strew=.*$", lambda _: f"strew={shlex.quote(program)}", script, count=1)
