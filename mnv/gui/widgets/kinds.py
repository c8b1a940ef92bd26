"""Choosing the kinds of interaction to draw."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QWidget

from mnv.gui.widgets.basic import column
from mnv.scene.interactions import ALL_KINDS, KINDS, parse_kinds


class KindBoxes(QWidget):
    """The last that is ticked stays so: the layer's eye hides them all."""

    def __init__(self, handler: Callable[[str], object]) -> None:
        super().__init__()
        self._handler = handler
        self.boxes = {name: QCheckBox(kind.title) for name, kind in KINDS.items()}
        for box in self.boxes.values():
            box.clicked.connect(self._choose)
        self.setLayout(column(4, *self.boxes.values(), spacing=2))

    def show_value(self, text: str) -> None:
        chosen = parse_kinds(text)
        for name, box in self.boxes.items():
            box.setChecked(name in chosen)
            box.setEnabled(chosen != (name,))

    def _choose(self) -> None:
        chosen = [name for name, box in self.boxes.items() if box.isChecked()]
        self._handler(ALL_KINDS if len(chosen) == len(KINDS) else "+".join(chosen))
