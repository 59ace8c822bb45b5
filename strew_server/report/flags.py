"""A feature's advice names flags of its own command, which `strew report` does not have."""

import re

_OWN = r"(?:bugs|version|baseline|requirements|junit-xml|coverage|output|no-cache)\b"
# A command in quotes, as plain text or as HTML, already says whose flags it has.
_QUOTED = r"(?:'|&#39;)(?:strew|git) .*?(?:'|&#39;)"
_FLAGS = {
    "check": r"--(?:by \w+(?: --format \w+)?|format \w+|left-out)",
    "growth": rf"--(?!{_OWN})[a-z][a-z-]+(?![\w:-])",
}


def with_command(text: str, command: str) -> str:
    """As in `add strew growth's --whole`."""
    pattern = rf"(?P<kept><svg.*?</svg>|<[a-z][^>]*>|{_QUOTED})|(?<![^\s>]){_FLAGS[command]}"
    return re.sub(
        pattern,
        lambda found: found["kept"] or f"strew {command}'s {found[0]}",
        text,
        flags=re.DOTALL,
    )
