"""Words for messages."""

import re

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")
_MAX_QUOTED_CHARACTERS = 80


def shortened(text: str) -> str:
    """At most a line of `text`, for a message that quotes it."""
    return text if len(text) <= _MAX_QUOTED_CHARACTERS else f"{text[: _MAX_QUOTED_CHARACTERS - 1]}…"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def printable(text: str) -> str:
    """`text` on one line, with the characters that would steer a terminal spelled out."""
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], text)
