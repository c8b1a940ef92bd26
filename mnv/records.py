"""Read-only dataclasses that are quick to define.

`dataclass(frozen=True)` compiles up to six methods for each class, which would be a fifth of a picture's imports.
A record compiles only those that differ from class to class, and leaves it to mypy to refuse an assignment.
"""

from dataclasses import dataclass, field, fields
from reprlib import recursive_repr
from typing import Any, TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(frozen_default=True, eq_default=False, field_specifiers=(field,))
def record(cls: type[T]) -> type[T]:
    """Compared and hashed by identity, as suits whatever holds arrays."""
    return dataclass(repr=False, eq=False)(_described(cls))


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def value_record(cls: type[T]) -> type[T]:
    """Compared and hashed by its fields."""
    return dataclass(repr=False, unsafe_hash=True)(_described(cls))


def _described(cls: Any) -> Any:
    cls.__doc__ = cls.__doc__ or cls.__name__  # or `dataclass` works one out from the signature
    if "__repr__" not in vars(cls):
        cls.__repr__ = _repr
    return cls


@recursive_repr()
def _repr(self: Any) -> str:
    listed = ", ".join(f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
    return f"{type(self).__qualname__}({listed})"
