"""The only markup in a user's words: <b>, <i>, <sub> and <sup>, each with its closing tag. All else is text."""

import re
import unicodedata

from mnv.records import value_record

_TAG = re.compile(r"(</?(?:b|i|sub|sup)>)", re.I)
_NO_TAG = "<\u2060"  # a word joiner, which `printable` drops once the tags have been read
# Among Hebrew or Arabic, a charge would jump to the left of its ion unless a left-to-right mark followed it.
_CHARGE, _CHARGE_KEPT = re.compile("[⁺⁻]"), "\\g<0>\u200e"
JOINERS = "\u200c\u200d"
"""Invisible, but part of the spelling in Persian and in Indic scripts."""


@value_record
class Span:
    """A stretch of a line in one style."""

    text: str
    bold: bool = False
    italic: bool = False
    script: int = 0  # 1 for a superscript, -1 for a subscript


def printable(text: str) -> str:
    """`text` on one line, with its accents composed, and without the control characters that no page can show."""
    return _without_controls(" ".join(text.split()))


def has_right_to_left(text: str) -> bool:
    return any(unicodedata.bidirectional(each) in ("R", "AL") for each in text)


def literal(text: str) -> str:
    """Text from a file, made safe to stand among a user's words."""
    return text.replace("<", _NO_TAG)


def plain(words: str) -> str:
    """On one line, without markup."""
    return " ".join("".join(span.text for span in line) for line in marked_up_lines(words))


def marked_up_lines(words: str, bold: bool = False) -> list[tuple[Span, ...]]:
    """The lines that are not empty. A tag holds across lines, and one without its partner stays text."""
    pieces = _TAG.split("\n".join(" ".join(line.split()) for line in words.splitlines()))
    paired, tags = _paired(pieces), list[str]()
    lines: list[list[Span]] = [[]]
    for index, piece in enumerate(pieces):
        if index in paired:
            (tags.remove if piece[1] == "/" else tags.append)(piece.strip("</>").lower())
            continue
        script = next((1 if tag == "sup" else -1 for tag in reversed(tags) if tag in ("sub", "sup")), 0)
        for row, line in enumerate(piece.split("\n")):
            if row:
                lines.append([])
            if text := _without_controls(line):
                text = _CHARGE.sub(_CHARGE_KEPT, text) if has_right_to_left(words) else text
                lines[-1].append(Span(text, bold or "b" in tags, "i" in tags, script))
    return [tuple(line) for line in lines if any(span.text.strip() for span in line)]


def _paired(pieces: list[str]) -> set[int]:
    """Which of the tags, at the odd places, have a partner."""
    paired, waiting = set[int](), dict[str, list[int]]()
    for index in range(1, len(pieces), 2):
        opened = waiting.setdefault(pieces[index].strip("</>").lower(), [])
        if pieces[index][1] != "/":
            opened.append(index)
        elif opened:
            paired |= {opened.pop(), index}
    return paired


def _without_controls(text: str) -> str:
    return unicodedata.normalize("NFC", "".join(each for each in text if each.isprintable() or each in JOINERS))
