"""All that a page is at one moment."""

from collections.abc import Mapping
from dataclasses import field

from mnv.edit.state import State
from mnv.page.mosaic import LETTERS, Mosaic
from mnv.page.pictures import Picture
from mnv.records import value_record
from mnv.scene.journals import NO_JOURNAL, Journal, load_journal

Panel = State | Picture

DEFAULT_WIDTH = 183.0  # mm: two columns of most journals
DEFAULT_DPI = 300.0


@value_record
class PageState:
    """Never changed in place. Where panels stand, and the marks between them, are worked out whenever it is drawn."""

    panels: Mapping[str, Panel] = field(default_factory=dict)  # by key, in the order of their letters
    layout: Mosaic | None = None  # found by MNV when None
    width: float | None = None  # mm; the journal's, or the default, when None
    height: float | None = None  # mm; as much as the panels need when None
    dpi: float = DEFAULT_DPI
    journal: str = NO_JOURNAL

    @property
    def figures(self) -> dict[str, State]:
        return {key: each for key, each in self.panels.items() if isinstance(each, State)}

    @property
    def rules(self) -> Journal | None:
        return load_journal(self.journal)

    @property
    def millimeters(self) -> float:
        """Its width."""
        return self.width or (self.rules.chosen.page_width if self.rules else DEFAULT_WIDTH)

    @property
    def name(self) -> str:
        return next((each.name for each in self.figures.values()), "page")

    @property
    def letters(self) -> dict[str, str]:
        """What is printed for each key."""
        keys = list(self.layout.keys if self.layout else self.panels)
        upper = self.rules.chosen.letters == "upper" if self.rules else keys[:1] == ["A"]
        return dict(zip(keys, LETTERS.swapcase() if upper else LETTERS, strict=False))
