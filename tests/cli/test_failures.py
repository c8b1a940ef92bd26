"""What a user sees, from a real process, when nothing can be drawn."""

import os
import subprocess
import sys

import pytest

from mnv.resources import DATA


def mnv(*arguments, **environment):
    clean = {name: value for name, value in os.environ.items() if name not in ("DISPLAY", "WAYLAND_DISPLAY")}
    command = [sys.executable, "-m", "mnv", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=clean | environment, check=False)


@pytest.mark.parametrize(
    ("content", "cause"), [(None, "No such file"), (b"", "empty"), (b"Dear reviewer,\nthank you.\n", "no ATOM")]
)
def test_a_file_that_is_no_structure(content, cause, tmp_path):
    path = tmp_path / "input.pdb"
    if content is not None:
        path.write_bytes(content)
    result = mnv("render", path, "-o", tmp_path / "out.png")
    assert result.returncode == 1
    assert "input.pdb" in result.stderr
    assert cause in result.stderr
    assert "Traceback" not in result.stderr
    assert "Traceback" in mnv("render", path, "-o", tmp_path / "out.png", "--debug").stderr


@pytest.mark.skipif(sys.platform != "linux", reason="hides the drivers from libglvnd")
def test_no_opengl(tmp_path):
    no_drivers = {"__EGL_VENDOR_LIBRARY_FILENAMES": str(tmp_path / "none.json")}
    result = mnv("render", DATA / "pdb" / "1lcd.cif.gz", "-o", tmp_path / "out.png", **no_drivers)
    assert result.returncode == 1
    assert "OpenGL" in result.stderr
    assert "libgl1-mesa-dri" in result.stderr
    assert "Traceback" not in result.stderr
    doctor = mnv("doctor", **no_drivers)
    assert doctor.returncode == 1
    assert "libgl1-mesa-dri" in doctor.stdout


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_a_server_with_no_display_is_healthy():
    doctor = mnv("doctor")
    assert doctor.returncode == 0
    assert "ok: OpenGL" in doctor.stdout
    assert "display" in doctor.stdout
