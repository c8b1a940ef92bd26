"""How a page's panels stand to each other: which share a scale, which is a turned view, and which an inset."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from mnv.page.layout import Layout
from mnv.page.marks import middle
from mnv.page.subjects import PanelSubject, scale_groups
from mnv.page.turns import Turn
from mnv.records import record

_FAR_TURN = 270.0  # degrees between an inset and its box that are as bad as leaders across a whole molecule
_SAME_UP = 0.7  # cosine


@record
class Relations:
    keys: Sequence[str]  # of all panels, outside pictures too, in the order that a layout counts them
    subjects: Mapping[str, PanelSubject]

    @cached_property
    def groups(self) -> dict[str, str]:
        return scale_groups(self.subjects)

    def peers(self, key: str) -> list[str]:
        """The figures at its scale, itself among them."""
        return [each for each in self.subjects if self.groups[each] == self.groups.get(key)]

    @cached_property
    def parents(self) -> dict[str, list[str]]:
        """The panels that each lies within."""
        subjects = self.subjects
        return {key: [each for each in subjects if own.lies_within(subjects[each])] for key, own in subjects.items()}

    @cached_property
    def turns(self) -> dict[str, tuple[str, Turn]]:
        """For a turned view, the earlier panel that it is turned from: the nearest from which the turn is simple."""
        found: dict[str, tuple[str, Turn]] = {}
        keys = list(self.subjects)
        for index, (key, own) in enumerate(self.subjects.items()):
            earlier = [each for each in reversed(keys[:index]) if own.is_view_of(self.subjects[each])]
            between = [(each, Turn.between(self.subjects[each].view.rotation, own.view.rotation)) for each in earlier]
            simple = [(each, turn) for each, turn in between if turn is None or turn.is_square]
            source, turn = next(iter(simple + between), ("", None))
            if turn is not None and all(each is not None for _, each in between[1:]):
                found[key] = source, turn
        return found

    def drop(self, key: str) -> float:
        """In Å, how far below its place's centre a panel stands, so that superposed states are level."""
        own = self.subjects[key]
        alike = [
            each
            for other, each in self.subjects.items()
            if self.groups[other] == self.groups[key] and np.allclose(each.view.rotation, own.view.rotation, atol=1e-3)
        ]
        tallest = max(alike, key=lambda each: each.size[1])
        apart = np.subtract(tallest.view.frame.center, own.view.frame.center)
        is_superposed = not own.is_close_up and np.linalg.norm(apart) < tallest.size[1] / 2
        return float(apart @ own.view.rotation[1]) if is_superposed else 0.0

    def box_bearer(self, key: str, layout: Layout) -> str | None:
        """A neighbour if there is one, and of those one with short leaders that is seen from a like side."""
        index, rotation = self.keys.index(key), self.subjects[key].view.rotation

        def remoteness(parent: str) -> tuple[bool, float, float]:
            other = self.keys.index(parent)
            apart = np.subtract(middle(layout.bounds[index]), middle(layout.bounds[other]))
            turn = Turn.between(self.subjects[parent].view.rotation, rotation)
            touch = layout.touch(index, other)
            # How far its leaders would run over the molecule, from 0 at the near edge to 1 at the far one.
            own, distance = self.subjects[parent], float(np.hypot(*apart))
            place = own.view.project(self.subjects[key].middle[None])[0, :2] / own.size
            across = 0.5 - float(place @ apart) / distance
            return not touch, across + (turn.degrees if turn else 0.0) / _FAR_TURN if touch else 0.0, distance

        # A box on a view with another way up would not be recognised in its inset.
        alike = [each for each in self.parents[key] if self.subjects[each].view.rotation[1] @ rotation[1] > _SAME_UP]
        return min(alike or self.parents[key], key=remoteness, default=None)
