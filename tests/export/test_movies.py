"""Turntables and playback."""

import re
import subprocess

import numpy as np
import pytest
from PIL import Image, ImageSequence

import mnv
from tests.export.inputs import bounds, inked, pixels, write_balls


@pytest.fixture
def dumbbell(tmp_path):
    """End on at first, so that a frame fitted to the first view would lose both ends."""
    balls = (0, 0, 9, 2, 220, 40, 40), (0, 0, -9, 2, 40, 40, 220), (0, 6, 0, 2, 40, 180, 40)
    return mnv.Figure(write_balls(tmp_path / "balls.xyzr", *balls), "gooch").orient("none")


def frames(path):
    if path.suffix == ".mp4":
        ffmpeg = pytest.importorskip("imageio_ffmpeg").get_ffmpeg_exe()
        done = subprocess.run([ffmpeg, "-i", path, path.with_name("%03d.png")], capture_output=True, check=True)
        seconds = float(re.search(rb"Duration: 00:00:([\d.]+)", done.stderr)[1])
        return [Image.fromarray(pixels(each).astype(np.uint8)) for each in sorted(path.parent.glob("*.png"))], seconds
    with Image.open(path) as movie:
        assert movie.info["loop"] == 0
        found = [(each.convert("RGBA"), each.info["duration"]) for each in ImageSequence.Iterator(movie)]
    return [image for image, _ in found], sum(duration for _, duration in found) / 1000


@pytest.mark.parametrize("kind", ["gif", "webp", "mp4"])
def test_a_turntable_turns_once_in_a_steady_frame(dumbbell, tmp_path, kind):
    if kind == "mp4":
        pytest.importorskip("imageio_ffmpeg")
    shares = []
    dumbbell.save(tmp_path / f"a.{kind}", (120, 80), spin=1, fps=8, progress=shares.append)
    images, seconds = frames(tmp_path / f"a.{kind}")
    assert len(images) == 8 and seconds == pytest.approx(1, abs=0.011) and shares == sorted(shares) and shares[-1] == 1
    boxes = np.array([bounds(pixels(each)[..., :3].min(axis=-1) < 180) for each in images])
    assert boxes.min() > 0 and boxes[:, 2].max() < 120 and boxes[:, 2].max() > 110
    assert np.ptp(boxes[:, 1]) <= 1 and np.ptp(boxes[:, 3]) <= 1
    # A quarter turn takes the near, red ball to the right.
    quarter = pixels(images[2])
    assert np.nonzero(quarter[..., 0] - np.maximum(quarter[..., 1], quarter[..., 2]) > 40)[1].mean() > 90
    assert all(pixels(each)[0, 0, :3].min() >= 253 for each in images)


def test_what_stands_still_in_a_gif_does_not_flicker(dumbbell, tmp_path):
    dumbbell.save(tmp_path / "a.gif", (120, 80), spin=1, fps=6)
    tops = np.array([pixels(each)[:33] for each in frames(tmp_path / "a.gif")[0]])
    assert len(np.unique(tops[0].reshape(-1, 4), axis=0)) > 30
    assert (tops != tops[0]).any(axis=-1).mean() < 0.002


def test_a_gif_keeps_its_papers_exact_colour(dumbbell, tmp_path):
    dumbbell.set("page.background", "#d9433f").save(tmp_path / "a.gif", (120, 80), spin=1, fps=2)  # near a ball's
    assert [pixels(each)[0, 0, :3].tolist() for each in frames(tmp_path / "a.gif")[0]] == [[0xD9, 0x43, 0x3F]] * 2


def test_a_transparent_gif_leaves_no_trail(dumbbell, tmp_path):
    dumbbell.set("page.background", "transparent").save(tmp_path / "a.gif", (120, 80), spin=1, fps=4)
    covered = [(pixels(each)[..., 3] > 0).sum() for each in frames(tmp_path / "a.gif")[0]]
    assert covered[2] == pytest.approx(covered[0], rel=0.05) and covered[1] > 1.3 * covered[0]


def test_playing_shows_each_model_in_one_frame(tmp_path):
    (tmp_path / "walk.xyz").write_text("".join(f"1\n\nO {x} 0 0\n" for x in (0, 5, 10)))
    mnv.Figure(tmp_path / "walk.xyz", "gooch").show("vdw").orient("none").save(tmp_path / "a.gif", (150, 50), play=True)
    boxes = np.array([bounds(inked(each)) for each in frames(tmp_path / "a.gif")[0]])
    assert len(boxes) == 3 and boxes[0, 0] > 0 and boxes[2, 2] < 150
    steps = np.diff(boxes[:, 0])
    assert steps[0] > 40 and abs(steps[0] - steps[1]) <= 1 and np.ptp(boxes[:, 2] - boxes[:, 0]) <= 1


def test_a_failure_of_ffmpeg_leaves_the_old_file(dumbbell, tmp_path, monkeypatch):
    pytest.importorskip("imageio_ffmpeg")
    monkeypatch.setattr("mnv.export.encoders._H264", "-c:v no-such-codec")
    (tmp_path / "a.mp4").write_text("precious")
    with pytest.raises(mnv.MnvError, match=r"FFmpeg.*no-such-codec"):
        dumbbell.save(tmp_path / "a.mp4", (200, 200), spin=1, fps=2)
    assert (tmp_path / "a.mp4").read_text() == "precious"


def test_a_close_up_stays_a_close_up(dumbbell, tmp_path):
    dumbbell.zoom(3).save(tmp_path / "a.webp", (60, 60), spin=1, fps=2)
    assert np.abs(pixels(frames(tmp_path / "a.webp")[0][0])[..., :3] - pixels(dumbbell.render((60, 60)))).mean() < 3


@pytest.mark.parametrize(
    ("name", "how", "cause"),
    [
        ("a.gif", {}, "what moves"),
        ("a.png", {"spin": 2}, "cannot hold a movie"),
        ("a.gif", {"play": True}, "only one model"),
        ("a.gif", {"spin": 0}, "more than 0"),
        ("a.gif", {"spin": 1, "fps": 60}, "at most 50"),
        ("a.mp4", {"spin": 600, "fps": 60}, "limit"),
    ],
)
def test_movies_that_are_refused(dumbbell, tmp_path, name, how, cause):
    with pytest.raises(mnv.MnvError, match=cause):
        dumbbell.save(tmp_path / name, **how)
