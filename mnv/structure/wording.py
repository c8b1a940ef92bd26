"""Small pieces of messages."""

from collections.abc import Iterable
from typing import SupportsInt


def counted(count: SupportsInt, noun: str, plural: str = "") -> str:
    return f"1 {noun}" if int(count) == 1 else f"{int(count):,} {plural or noun + 's'}"


def listed(items: Iterable[object], most: int = 24) -> str:
    """The distinct items in order, cut short after `most`."""
    distinct = [str(item) or '""' for item in dict.fromkeys(items)]
    rest = f" and {len(distinct) - most:,} more" if len(distinct) > most else ""
    return ", ".join(distinct[:most]) + rest
