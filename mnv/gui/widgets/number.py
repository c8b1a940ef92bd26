"""A slider with a box for the exact number."""

import math
from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QValidator, QWheelEvent
from PySide6.QtWidgets import QAbstractSpinBox, QDoubleSpinBox, QSlider, QWidget

from mnv.gui.widgets.basic import row

_STEPS = 400


class NumberBox(QDoubleSpinBox):
    """Shows no needless zeros, and takes a point or a comma."""

    def __init__(self, low: float, high: float, unit: str = "", decimals: int = 3) -> None:
        super().__init__(decimals=decimals, minimum=low, maximum=high)
        self.setKeyboardTracking(False)
        self.setSuffix(unit if unit in ("", "°", "×", "%") else f" {unit}")
        self.setButtonSymbols(QAbstractSpinBox.ButtonSymbols.NoButtons)
        self.setCorrectionMode(QAbstractSpinBox.CorrectionMode.CorrectToNearestValue)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)

    def show_value(self, value: float) -> None:
        with QSignalBlocker(self):
            self.setValue(value)

    def textFromValue(self, value: float) -> str:
        return f"{value:g}"

    def valueFromText(self, text: str) -> float:
        number = self._number(text)
        return self.value() if number is None else number

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        state = QValidator.State.Intermediate if self._number(text) is None else QValidator.State.Acceptable
        return state, text, position

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def _number(self, text: str) -> float | None:
        try:
            number = float(text.strip().removesuffix(self.suffix().strip()).replace(",", "."))
        except ValueError:
            return None
        return min(max(number, self.minimum()), self.maximum()) if math.isfinite(number) else None


class _Slider(QSlider):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Number(QWidget):
    """`handler` hears every value on the way; `settled` says that the user has let go."""

    settled = Signal()

    def __init__(
        self,
        low: float,
        high: float,
        handler: Callable[[float], object],
        *,
        unit: str = "",
        usual: float | None = None,
        whole: bool = False,
    ) -> None:
        """Where `usual` lies near the low end, the slider gives that end more room."""
        super().__init__()
        self._handler, self._whole = handler, whole
        share = 0.5 if usual is None or whole else (usual - low) / (high - low)
        self._power = 1 if share > 0.2 or (share == 0 and high - low <= 10) else 2 if share > 0.03 else 3
        self.slider = _Slider(Qt.Orientation.Horizontal)
        self.slider.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.box = NumberBox(low, high, unit, 0 if whole else 3)
        self.box.setFixedWidth(self.fontMetrics().horizontalAdvance("0.00 mm") + 8)
        self.span(low, high)
        self.setLayout(row(self.slider, self.box))
        self.setFocusProxy(self.box)
        self.slider.valueChanged.connect(self._slide)
        self.slider.sliderReleased.connect(self.settled)
        self.box.valueChanged.connect(handler)
        self.box.editingFinished.connect(self.settled)

    def span(self, low: float, high: float) -> None:
        """Sets the slider's ends, which the box may pass."""
        self._low, self._high = low, high
        steps = min(int(high - low), _STEPS) if self._whole else _STEPS
        with QSignalBlocker(self.slider):
            self.slider.setRange(0, steps)
        self.slider.setSingleStep(max(steps // 50, 1))
        self.slider.setPageStep(max(steps // 10, 1))
        self.box.setSingleStep(1 if self._whole else min(10 ** math.floor(math.log10((high - low) / 15)), 1))

    def drop_slider(self) -> None:
        """For a number of no known range."""
        self.slider.hide()
        self.box.setMaximumWidth(10_000)

    def show_value(self, value: float) -> None:
        self.box.show_value(value)
        if not self.slider.isSliderDown() and value != self._at(self.slider.value()):
            share = min(max((value - self._low) / (self._high - self._low), 0), 1)
            with QSignalBlocker(self.slider):
                self.slider.setValue(round(share ** (1 / self._power) * self.slider.maximum()))

    def _at(self, position: int) -> float:
        value: float = self._low + (self._high - self._low) * (position / self.slider.maximum()) ** self._power
        return min(
            max(round(value, 0 if self._whole or abs(value) >= 20 else 1 if abs(value) >= 3 else 2), self._low),
            self._high,
        )

    def _slide(self, position: int) -> None:
        self._handler(self._at(position))
