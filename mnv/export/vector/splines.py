"""Paths of cubic Béziers, many in one array."""

import numpy as np

from mnv.arrays import Ints, Mask
from mnv.export.vector.polylines import Points, Subpaths
from mnv.ragged import runs
from mnv.records import record


@record
class Splines:
    """Paths of cubic segments, each of which starts where the last ended."""

    controls: Points  # (segments, 4)
    subpaths: Subpaths

    @classmethod
    def dots(cls, centers: Points) -> "Splines":
        return cls(
            np.repeat(centers[:, None], 4, axis=1), Subpaths(np.ones(len(centers), int), np.zeros(len(centers), bool))
        )

    @classmethod
    def concatenated(cls, parts: "list[Splines]") -> "Splines":
        count, closed = zip(*((each.subpaths.count, each.subpaths.closed) for each in parts), strict=True)
        return cls(
            np.vstack([each.controls for each in parts]), Subpaths(np.concatenate(count), np.concatenate(closed))
        )

    def __len__(self) -> int:
        return len(self.subpaths.count)

    def take(self, paths: Ints, backwards: Mask | None = None) -> "Splines":
        run, rank = runs(self.subpaths.count[paths])
        turned = np.zeros(len(run), bool) if backwards is None else backwards[run]
        controls = self.controls[
            np.where(turned, self.subpaths.last[paths][run] - rank, self.subpaths.first[paths][run] + rank)
        ]
        controls[turned] = controls[turned, ::-1]
        return Splines(controls, Subpaths(self.subpaths.count[paths], self.subpaths.closed[paths]))

    def grouped(self, keys: Ints) -> "dict[int, Splines]":
        """The paths under each key, in order of key."""
        order = np.argsort(keys, kind="stable")
        found, starts = np.unique(keys[order], return_index=True)
        return {key: self.take(paths) for key, paths in zip(found.tolist(), np.split(order, starts[1:]), strict=False)}
