"""Controls made from the declarations of settings."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, cast

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QFileDialog, QLineEdit, QToolButton, QWidget

from mnv.gui.model.titles import applies, title, value_title
from mnv.gui.panels.scope import Scope
from mnv.gui.widgets.basic import (
    Choice,
    Elided,
    action,
    boxed,
    column,
    glyph_button,
    having,
    label,
    row,
    rule,
    text_box,
    tip,
)
from mnv.gui.widgets.colors import SCHEME_TITLES, ColorButton
from mnv.gui.widgets.kinds import KindBoxes
from mnv.gui.widgets.number import Number
from mnv.gui.widgets.selection import SelectionBox
from mnv.scene.settings import GROUPS, Declaration, Value, declarations

Control = tuple[QWidget, Callable[[Any], object]]
"""A widget, and how to show a value in it."""

_UNBOUNDED = 1e9


class Field(QWidget):
    """A control after its name, lined up with all the others."""

    def __init__(self, name: str, control: QWidget, hint: str = "", before: QWidget | None = None) -> None:
        super().__init__(toolTip=hint)
        self.name, self.control = Elided(name), control
        left = boxed(row(self.name, *([before] if before else []), spacing=0))
        left.setFixedSize(self.fontMetrics().horizontalAdvance("Strand smoothing") + 10, 26)
        control.setAccessibleName(name)
        layout = row(left, control, spacing=3)
        layout.setAlignment(left, Qt.AlignmentFlag.AlignTop)
        layout.setStretch(1, 1)
        self.setLayout(layout)


class SettingField(Field):
    def __init__(self, scope: Scope, setting: Declaration) -> None:
        self._scope, self.setting = scope, setting
        control, self._show = _control(scope, setting)
        self.reset = glyph_button("reset", "Reset", lambda: scope.reset(setting.name))
        self.reset.setFixedWidth(19)
        plain = setting.kind not in (int, float)
        hint = tip(f"{setting.help}.", setting.name if plain else f"{setting.name}: {setting.allowed}")
        super().__init__(title(setting.name), control, hint, self.reset)
        self.setObjectName(setting.name)

    def refresh(self) -> None:
        self._show(self._scope.settings.value(self.setting.name))
        self.reset.setVisible(self.setting.name in self._scope.owner.settings)


class Section(QWidget):
    """A group's settings: the few that matter, and the rest folded."""

    def __init__(
        self, scope: Scope, group: str, *, leave_out: Sequence[str] = (), heading: str = "", ruled: bool = True
    ) -> None:
        super().__init__()
        self._scope, self._group = scope, group
        members = [each for name, each in declarations().items() if name.partition(".")[0] == group]
        members = sorted((each for each in members if each.name not in leave_out), key=lambda each: not each.basic)
        self._members = members
        self._fields: dict[str, SettingField] = {}
        self._few = {each.name for each in members if each.basic or len(members) <= 2 or each.name == "page.width"}
        name = label(heading or title(group), "heading")
        name.setFixedHeight(22)
        name.setToolTip(tip(*(GROUPS[group].__doc__ or "").splitlines()[:1]))
        self.more = having(QToolButton(), checkable=True, role="more", accessibleName=f"More of {name.text()}")
        self.more.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.more.setFixedHeight(22)
        self.more.toggled.connect(self.refresh)
        heading_row = row(name, None, self.more)
        self._rows = column(rule(), 2, heading_row, spacing=3) if ruled else column(heading_row, spacing=3)
        self._first = self._rows.count()
        self.setLayout(self._rows)
        self.setObjectName(group)

    def refresh(self) -> None:
        scope, unfolded = self._scope, self.more.isChecked()
        useful = [
            each.name
            for each in self._members
            if applies(each.name, scope.settings) and (each.per_layer or scope.index is None)
        ]
        # A changed setting stays in hits, or the picture would have a cause that cannot be seen.
        few = [name for name in useful if name in self._few or name in scope.owner.settings]
        self.setVisible(bool(useful))
        self.more.setVisible(len(few) < len(useful) or unfolded)
        self.more.setText("Less" if unfolded else "More")
        position, previous = self._first, cast(QWidget, self.more)
        for setting in self._members:
            shown = setting.name in (useful if unfolded else few)
            # Most fields are never unfolded, so each is made when it is first shown.
            if shown and setting.name not in self._fields:
                self._fields[setting.name] = made = SettingField(scope, setting)
                self._rows.insertWidget(position, made)
                _tab_after(previous, made)
            if field := self._fields.get(setting.name):
                position, previous = position + 1, _tab_stops(field)[-1]
                field.setVisible(shown)
                if shown:
                    field.refresh()


def _tab_after(previous: QWidget, field: QWidget) -> None:
    """A widget made late would otherwise come last in the keyboard's order."""
    for first, second in pairwise([previous, *_tab_stops(field)]):
        QWidget.setTabOrder(first, second)


def _tab_stops(field: QWidget) -> list[QWidget]:
    own = [each for each in field.findChildren(QWidget) if each.window() is field.window() and not each.focusProxy()]
    return [each for each in own if each.focusPolicy() & Qt.FocusPolicy.TabFocus]


def _control(scope: Scope, setting: Declaration) -> Control:
    def change(value: Value) -> None:
        scope.set(setting.name, value)

    if setting.kind is bool and setting.optional:
        answer = Choice({"Automatic": None, "Yes": True, "No": False}, change)
        return answer, answer.show_value
    if setting.kind is bool:
        box = QCheckBox()
        box.clicked.connect(change)
        return box, box.setChecked
    if setting.choices:
        choice = Choice({value_title(each): each for each in setting.choices}, change)
        return choice, choice.show_value
    if setting.kind is not str:
        return _optional_number(scope, setting) if setting.optional else _number(scope, setting)
    if setting.form in ("color", "scheme"):
        named = {"auto": "Automatic"} if setting.default == "auto" else {}
        named = {"transparent": "Transparent"} if setting.name == "page.background" else named
        colors = ColorButton(SCHEME_TITLES if setting.form == "scheme" else named, change)
        return colors, colors.show_value
    if setting.form == "selection":
        selection = SelectionBox(scope.session, change, "Nothing")
        return selection, selection.show_value
    if setting.form == "kinds":
        kinds = KindBoxes(change)
        return kinds, kinds.show_value
    text = text_box(change)
    if setting.form == "folder":

        def browse() -> None:
            if folder := QFileDialog.getExistingDirectory(text, setting.help):
                change(folder)

        text.addAction(action(text, "Choose…", browse, glyph="open"), QLineEdit.ActionPosition.TrailingPosition)
    return text, text.setText


def _number(scope: Scope, setting: Declaration) -> tuple[Number, Callable[[float], None]]:
    number = Number(
        -_UNBOUNDED if setting.low is None else setting.low,
        _UNBOUNDED if setting.high is None else setting.high,
        lambda value: scope.set(setting.name, value, (setting.name, scope.index)),
        unit=setting.unit,
        usual=setting.default if isinstance(setting.default, int | float) else setting.low,
        whole=setting.kind is int,
    )
    number.settled.connect(scope.session.end_gesture)

    def show(value: float) -> None:
        if setting.low is None and setting.unit == "Å" and (drawing := scope.session.drawing):
            # A place along the line of hits: the slider runs from the back of the molecule to its front.
            reach = round(max(drawing.view.frame.half_depth, 10.0)) + 2
            number.span(-reach, reach)
        number.show_value(value)

    if setting.low is None and setting.unit != "Å":
        number.drop_slider()
    return number, show


def _optional_number(scope: Scope, setting: Declaration) -> Control:
    number, show_number = _number(scope, setting)
    box = having(QCheckBox(), accessibleName=f"Use {title(setting.name)}")
    box.clicked.connect(lambda on: scope.set(setting.name, number.box.value() if on else None))

    def show(value: float | None) -> None:
        box.setChecked(value is not None)
        number.setEnabled(value is not None)
        show_number(number.box.value() if value is None else value)

    return boxed(row(box, number, spacing=0)), show
