"""The one exception that means "the user can fix this"."""

from collections.abc import Iterable, Mapping


class InputError(Exception):
    """Bad input or usage. The message is one line that names the cause and the remedy."""


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence that suggests the nearest choice, or lists them all when none is near."""
    choices = list(choices)
    listed = {choice.lower(): choice for choice in choices}.values()
    return suggestion(word, choices) or f"Choose from: {', '.join(listed)}."


def suggestion(word: str, choices: Iterable[str]) -> str | None:
    """A sentence that suggests the nearest choice, if one is near."""
    import difflib

    by_lower_case = {choice.lower(): choice for choice in choices}
    nearest = difflib.get_close_matches(word.lower(), by_lower_case, n=1)
    return f"Did you mean '{by_lower_case[nearest[0]]}'?" if nearest else None


def refuse_flags(flags: Mapping[str, object], reason: str) -> None:
    """A flag that would do nothing is an error, not a silent no-op."""
    for flag, value in flags.items():
        if value is not None and value is not False:
            raise InputError(f"{flag} {reason}")
