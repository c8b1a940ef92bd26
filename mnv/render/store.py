"""GPU objects that are kept while pictures use them, and released by hand once they do not."""

from collections.abc import Callable, Hashable
from typing import Protocol, TypeVar, cast

_PATIENCE = 24  # pictures; a strip of thumbnails should not evict the main view's buffers


class Releasable(Protocol):
    def release(self) -> None: ...


T = TypeVar("T", bound=Releasable)


class Store:
    def __init__(self) -> None:
        self._picture = 0
        self._items: dict[Hashable, tuple[Releasable, int]] = {}

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        item = self._items[key][0] if key in self._items else make()
        self._items[key] = item, self._picture
        return cast(T, item)

    def next_picture(self) -> None:
        self._picture += 1
        for key in [key for key, (_, used) in self._items.items() if used < self._picture - _PATIENCE]:
            self._items.pop(key)[0].release()

    def release(self) -> None:
        while self._items:
            self._items.popitem()[1][0].release()
