"""The one kind of error that users see."""

from collections.abc import Iterable


class ModemError(Exception):
    """Bad input or a failed device. The message is one line that names the cause and the cure."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """The cure for a misspelt word: the nearest known one, or else all of them."""
    from difflib import get_close_matches

    words = list(known)
    if near := get_close_matches(word.lower(), words, n=1):
        return f"did you mean {near[0]!r}?"
    return f"choose from {', '.join(words)}"
