"""The public Python API of pages."""

import io
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Self

from PIL import Image

from mnv.edit.state import State
from mnv.errors import MnvError, log
from mnv.figure import AnyPath, Figure, figure_of, state_of
from mnv.page import edits
from mnv.page.like_views import with_like_views
from mnv.page.opening import open_panel
from mnv.page.output import page_picture, save_page
from mnv.page.pictures import Picture
from mnv.page.state import PageState, Panel
from mnv.page.storing import open_page
from mnv.progress import Progress
from mnv.scene.journals import NO_JOURNAL

Layout = str | Sequence[Sequence[str]] | None
Length = str | float | None

_NOTEBOOK_DPI = 200


class Page:
    """Figures and pictures as lettered panels. Methods that change the page return it, so calls chain.

    It holds the figures themselves, as a dict does: one that changes later changes on the page too.
    """

    def __init__(self, layout: Layout = None, *, width: Length = None, journal: str | None = None) -> None:
        """`layout` reads as Matplotlib's mosaics do: "ab;cc". With none, MNV finds one that fills the page."""
        self._state = edits.set_journal(
            edits.set_width(edits.set_layout(PageState(), layout), width), journal or NO_JOURNAL
        )
        self._figures: dict[str, Figure] = {}

    @classmethod
    def open(cls, path: AnyPath) -> Self:
        """The page in a `.mnv` file, or in a PNG or SVG that MNV wrote."""
        return cls()._take(open_page(path))

    @classmethod
    def overview(cls, structure: Any, *, width: Length = None, journal: str | None = None) -> Self:
        """The fold, a turned view and the main ligand. `structure` is a Figure, or anything that makes one."""
        from mnv.page.overview import add_overview

        panel, page = _panel(structure), cls(width=width, journal=journal)
        if not isinstance(panel, State):
            raise MnvError(f"{panel.name} is a picture. An overview needs a structure or a map.")
        return page._edit(add_overview, panel)

    # Panels

    def __setitem__(self, letter: str, panel: Any) -> None:
        """`panel` is a Figure, a structure, a scene's or a picture's path, a Pillow image or a Matplotlib figure."""
        self._edit(edits.set_panel, letter, _panel(panel))
        self._hold(letter, panel)

    def __getitem__(self, letter: str) -> Any:
        """The Figure or, for an outside picture, a Pillow image."""
        panel = edits.panel_of(self._state, letter)
        return panel.image() if isinstance(panel, Picture) else self._figures[letter]

    def __delitem__(self, letter: str) -> None:
        """With no layout, the later panels move up a letter."""
        figures = [self._figures.get(key) for key in self if key != letter]
        self._edit(edits.remove_panel, letter)._keep(figures)

    def __iter__(self) -> Iterator[str]:
        return iter(tuple(self._state.panels))

    def __len__(self) -> int:
        return len(self._state.panels)

    def add(self, *panels: Any) -> Self:
        """Fills the next free places."""
        for panel in panels:
            before = self._state
            self._edit(edits.add_panel, _panel(panel))
            free = [key for key in self if key not in before.panels]
            if not isinstance(panel, Figure):  # whose view is its owner's to set
                self._edit(with_like_views, free)
            self._hold(free[0], panel)
        return self

    def views(self, turns: str, of: str | None = None) -> Self:
        """Adds views after the first panel, or after the panel `of`, each turned from it: "y90,x-90"."""
        return self._edit(edits.add_views, edits.parse_views(turns), of)

    def inset(self, selection: str, of: str | None = None) -> Self:
        """Adds a boxed close-up of the first panel, or of the panel `of`, drawn as `Figure.site` draws it."""
        if not isinstance(selection, str):
            raise MnvError(f"A selection must be text, not {selection!r}.")
        return self._edit(edits.add_inset, selection.strip(), of)

    # The page

    @property
    def layout(self) -> str | None:
        return str(self._state.layout) if self._state.layout else None

    @layout.setter
    def layout(self, layout: Layout) -> None:
        figures = [self._figures.get(key) for key in self]
        self._edit(edits.set_layout, layout)._keep(figures)

    @property
    def width(self) -> float:
        """In millimetres. It can be set with a unit, as "89mm"."""
        return self._state.millimeters

    @width.setter
    def width(self, width: Length) -> None:
        self._edit(edits.set_width, width)

    @property
    def journal(self) -> str | None:
        return None if self._state.journal == NO_JOURNAL else self._state.journal

    @journal.setter
    def journal(self, name: str | None) -> None:
        self._edit(edits.set_journal, name or NO_JOURNAL)

    # Output

    def render(self, *, width: Length = None, dpi: float | None = None) -> Image.Image:
        """The picture: RGBA on a transparent background, and else RGB."""
        return page_picture(self._sized(width, dpi))[1]

    def save(
        self,
        path: AnyPath,
        *,
        width: Length = None,
        dpi: float | None = None,
        embed: bool = True,
        progress: Progress | None = None,
    ) -> None:
        """Writes PNG, TIFF, JPEG, WebP, SVG, PDF or `.mnv`, at 300 dpi by default. A failure leaves the old file."""
        save_page(self._sized(width, dpi), path, embed=embed, progress=progress)

    def __repr__(self) -> str:
        panels = ", ".join(f"{key}: {each.name}" for key, each in self._current().panels.items())
        return f"<Page, {self.width:g} mm wide: {panels or 'no panels'}>"

    def _repr_png_(self) -> tuple[bytes, dict[str, int]] | None:
        """A notebook shows it at half its pixels, so that it is sharp on a fine screen."""
        if len(self) < (len(self._state.layout.keys) if self._state.layout else 1):
            return None
        image, stream = self.render(dpi=_NOTEBOOK_DPI), io.BytesIO()
        image.save(stream, "PNG", compress_level=3)
        return stream.getvalue(), {"width": image.width // 2, "height": image.height // 2}

    def _current(self) -> PageState:
        """With whatever has happened to its figures."""
        state = self._state
        for key, figure in self._figures.items():
            state = edits.set_panel(state, key, state_of(figure))
        return state

    def _sized(self, width: Length, dpi: float | None) -> PageState:
        state = self._current() if width is None else edits.set_width(self._current(), width)
        return state if dpi is None else edits.set_dpi(state, dpi)

    def _edit(self, edit: Callable[..., PageState], *arguments: object) -> Self:
        return self._take(edit(self._current(), *arguments))

    def _take(self, state: PageState) -> Self:
        def held(key: str, panel: State) -> Figure:
            """It may have moved to another letter."""
            own = (self._figures[each] for each in (key, *self._figures) if each in self._figures)
            found = next((each for each in own if state_of(each).scene is panel.scene), None)
            return figure_of(panel) if found is None else found

        self._figures = {key: held(key, each) for key, each in state.figures.items()}
        self._state = state
        return self

    def _hold(self, letter: str, panel: object) -> None:
        if not isinstance(panel, Figure):
            return
        if other := next((key for key, each in self._figures.items() if each is panel and key != letter), None):
            log.warning(f"Panels {other} and {letter} are one Figure, so they change together. Use copy() for two.")
        self._figures[letter] = panel

    def _keep(self, figures: Sequence[Figure | None]) -> None:
        """The same Figures under their new letters."""
        self._figures = {key: each for key, each in zip(self, figures, strict=True) if each is not None}


def state_of_page(page: Page) -> PageState:
    """For MNV's own code. It is no part of the public API."""
    return page._current()


def _panel(source: object) -> Panel:
    return state_of(source) if isinstance(source, Figure) else open_panel(source)
