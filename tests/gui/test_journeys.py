"""From the start page to a PDF in at most ten clicks, drags or typed entries, with no selection typed."""

import subprocess

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton

from tests.gui import driving as user


class Journey:
    def __init__(self, window, path):
        self.window, self.session, self.path, self.steps = window, window.session, path, 0

    def do(self, step, *arguments):
        self.steps += 1
        step(*arguments)
        QApplication.processEvents()

    def begin(self, sample, figure=None):
        if figure:
            self.do(user.click, self.window.start.cards[figure])
        self.do(user.click, self.window.start.samples[sample])
        user.until(lambda: self.session.page or self.session.up_to_date or user.errors(self.window))

    def exported_words(self):
        buttons = self.window.findChildren(QPushButton)
        with user.answering(lambda dialog: self.do(user.files(self.path), dialog)):
            self.do(user.click, next(each for each in buttons if each.text() == "PDF" and each.isVisible()))
        user.until(lambda: not self.session.exporter.busy)
        assert not user.errors(self.window) and self.steps <= 10
        return subprocess.run(["pdftotext", self.path, "-"], capture_output=True, text=True, check=True).stdout.split()


@pytest.fixture
def journey(shared_window, tmp_path):
    shared_window.resize(1366, 768)
    shared_window.session.open(None)
    shared_window.messages.clear()
    QApplication.processEvents()
    return Journey(shared_window, tmp_path / "figure.pdf")


def test_a_labelled_drug_site(journey):
    journey.begin("1hpv", "site")
    assert {"Asp25", "Ile50"} <= set(journey.exported_words())


def test_one_chain_alone_with_three_named_parts(journey):
    window, session = journey.window, journey.session

    def name_it(name):
        user.press(window, "N")
        QTest.keyClicks(window.focusWidget(), name)
        QTest.keyClick(window.focusWidget(), Qt.Key.Key_Return)

    journey.begin("1hpv")
    contents = window.layers.contents
    journey.do(user.click, contents.viewport(), user.contents_spot(contents, "Chain A", "only"))
    parts = {"Fulcrum": (10, 21), "Elbow": (34, 41), "Flap": (42, 57)}
    for name, ends in parts.items():
        journey.do(user.drag, window.sequence.viewport(), *(user.sequence_cell(window.sequence, each) for each in ends))
        journey.do(name_it, name)
    assert not session.composer.select(session.scene, "chain B and polymer").any()
    assert parts.keys() <= set(journey.exported_words())


def test_a_model_in_its_map(journey):
    journey.begin("5ni1", "map")
    assert {each.layer.representation for each in journey.session.drawing.layers} >= {"map", "ribbon"}
    journey.exported_words()
    assert journey.path.stat().st_size > 50_000


def test_a_page_with_two_views_and_an_inset(journey):
    journey.begin("1hpv", "overview")
    assert {"a", "b", "c", "90°", "Asp25"} <= set(journey.exported_words())
