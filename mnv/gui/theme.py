"""Light and dark colours, and icons drawn in them."""

from dataclasses import asdict
from functools import cache
from pathlib import Path
from string import Template

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QAction, QColor, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QAbstractButton, QApplication

from mnv.records import value_record
from mnv.resources import DATA

ICONS = DATA / "icons"


@value_record
class Theme:
    panel: str
    field: str
    desk: str  # what the page lies on
    line: str
    hover: str
    chosen: str
    text: str
    muted: str
    faint: str
    accent: str
    solid: str  # an accent that white text shows on
    problem: str


THEMES = {
    "light": Theme(
        panel="#f5f5f4",
        field="#ffffff",
        desk="#dfe0e2",
        line="#d5d6d8",
        hover="#e8e9ea",
        chosen="#d9e6f9",
        text="#1f2328",
        muted="#626871",
        faint="#a3a8af",
        accent="#2a6bcc",
        solid="#2a6bcc",
        problem="#c2352b",
    ),
    "dark": Theme(
        panel="#2a2c30",
        field="#1f2124",
        desk="#17181a",
        line="#41444a",
        hover="#383b40",
        chosen="#2c4468",
        text="#e6e7e9",
        muted="#a2a7b0",
        faint="#6b7078",
        accent="#6ea8f5",
        solid="#3573d1",
        problem="#f58a80",
    ),
}

_Role = QPalette.ColorRole
_ROLES = {
    "panel": (_Role.Window, _Role.Button, _Role.AlternateBase),
    "field": (_Role.Base, _Role.ToolTipBase),
    "line": (_Role.Mid,),
    "text": (_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText),
    "muted": (_Role.PlaceholderText,),
    "accent": (_Role.Link,),
    "solid": (_Role.Highlight, _Role.Accent),
}


def current() -> Theme:
    return THEMES["dark" if QApplication.palette().color(_Role.Window).lightness() < 128 else "light"]


def apply(name: str) -> None:
    """`name` is light, dark or system."""
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    system = "dark" if application.styleHints().colorScheme() == Qt.ColorScheme.Dark else "light"
    theme = THEMES.get(name, THEMES[system])
    template = Template(Path(__file__).with_suffix(".qss").read_text(encoding="utf-8"))
    sheet = template.substitute(asdict(theme), icons=ICONS.as_posix())
    if sheet == application.styleSheet():
        return
    palette = QPalette(QColor(theme.panel))
    for field, roles in _ROLES.items():
        for role in roles:
            palette.setColor(role, QColor(getattr(theme, field)))
    palette.setColor(_Role.HighlightedText, QColor("white"))
    for role in _ROLES["text"]:
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(theme.faint))
    application.setPalette(palette)
    application.setStyleSheet(sheet)
    for window in application.topLevelWidgets():
        owners: list[QAction | QAbstractButton] = [*window.findChildren(QAction), *window.findChildren(QAbstractButton)]
        for owner in owners:
            if glyph := owner.property("glyph"):
                set_glyph(owner, glyph)


def set_glyph(owner: QAction | QAbstractButton, glyph: str) -> None:
    """Gives it an icon of glyphs.svg, which follows the theme."""
    owner.setProperty("glyph", glyph)
    owner.setIcon(icon(glyph, current()))


@cache
def icon(glyph: str, theme: Theme) -> QIcon:
    source = (ICONS / "glyphs.svg").read_text(encoding="utf-8")
    made = QIcon()
    for mode, color in ((QIcon.Mode.Normal, theme.text), (QIcon.Mode.Disabled, theme.faint)):
        renderer = QSvgRenderer(QByteArray(source.replace("currentColor", color).encode()))
        pixmap = QPixmap(72, 72)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            painter.scale(3, 3)
            renderer.render(painter, glyph, renderer.boundsOnElement(glyph))
        made.addPixmap(pixmap, mode)
    return made
