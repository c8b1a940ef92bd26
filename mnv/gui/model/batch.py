"""Many structures in one figure's look."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from mnv.export.output import save
from mnv.export.scenes import Document
from mnv.export.series import like
from mnv.formats import load
from mnv.geometry.composer import Composer
from mnv.gui.model.worker import Bench, explained
from mnv.scene.camera import Camera
from mnv.scene.scene import Scene


def outputs(inputs: Sequence[str], folder: Path, suffix: str) -> list[Path]:
    found: dict[str, Path] = {}
    for source in inputs:
        stem = Path(Path(source).name.removesuffix(".gz")).stem
        name = next(
            each for each in (stem, *(f"{stem}-{n}" for n in range(2, len(inputs) + 2))) if each.casefold() not in found
        )
        found[name.casefold()] = folder / f"{name}{suffix}"
    return list(found.values())


def export_many(bench: Bench, look: Scene, files: Sequence[tuple[str, Path]], options: dict[str, Any]) -> list[str]:
    """Draws each input to its output, and returns what went wrong: one bad file does not stop the rest."""
    model = Document("", 1, "", (), options["size"], (0, 0, 0, 0), replace(look, camera=Camera()), {})
    failures = []
    for done, (source, output) in enumerate(files):
        bench.report(done / len(files), f"Drawing {done + 1} of {len(files)}")
        try:
            composer = Composer([load(source)])
            save(composer, like(composer, Scene(look.style), model), output, **options)
        except Exception as error:
            problem, name = explained(error), Path(source).name
            failures.append(problem if name in problem else f"{name}: {problem}")
    return failures
