"""Every request goes to a server of the test's own, on loopback."""

import gzip
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from mnv.errors import MnvError
from mnv.formats import download, load
from tests.formats.examples import MOLECULES

CIF = MOLECULES["f.cif"]
ENTRY = "/files/9xyz.cif.gz"


class Handler(BaseHTTPRequestHandler):
    """Gives a path's answers in turn and repeats the last: bytes, a status, "silence", "hang up" or "half"."""

    def do_GET(self):
        self.server.requests.append(self.path)
        answers = self.server.answers.get(self.path, [404])
        answer = answers.pop(0) if len(answers) > 1 else answers[0]
        if answer == "silence":
            self.server.finished.wait(5)
        elif isinstance(answer, int):
            self.send_error(answer)
        elif answer != "hang up":
            self.send_response(200)
            self.send_header("Content-Length", str(len(CIF) + 99 if answer == "half" else len(answer)))
            self.end_headers()
            self.wfile.write(CIF if answer == "half" else answer)

    def log_message(self, *arguments):
        pass


@pytest.fixture(autouse=True)
def server(tmp_path, monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.answers, server.requests, server.finished = {}, [], threading.Event()
        base = f"http://127.0.0.1:{server.server_port}"
        monkeypatch.setenv("MNV_RCSB_URL", f"{base}/files/")
        monkeypatch.setenv("MNV_ALPHAFOLD_URL", base)
        monkeypatch.setenv("MNV_CACHE", str(tmp_path / "cache"))
        monkeypatch.setenv("no_proxy", "*")
        monkeypatch.setattr(download, "_PAUSES", (0, 0))
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        yield server
        server.finished.set()
        server.shutdown()
        thread.join()


def test_an_entry_downloads_once_with_progress(server):
    data = gzip.compress(CIF)
    server.answers[ENTRY] = [data]
    reports = []
    structure = load("9XYZ", progress=lambda *report: reports.append(report))
    assert (structure.name, structure.source.id, reports[-1]) == ("9xyz", "9xyz", (len(data), len(data)))
    assert len(load("pdb_00009xyz").models[0].atoms) == 4
    assert server.requests == [ENTRY]


@pytest.mark.parametrize("spelling", ["p69905", "AF-P69905-F1"])
def test_alphafold_takes_the_entry_with_the_accession(server, spelling):
    listed = [
        {"uniprotAccession": "P69905-2", "cifUrl": "/isoform.cif"},
        {"uniprotAccession": "P69905", "cifUrl": "/model_v9.cif"},
    ]
    server.answers.update({"/api/prediction/P69905": [json.dumps(listed).encode()], "/model_v9.cif": [CIF]})
    assert load(spelling).name == "AF-P69905-F1"


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (400, "not found in AlphaFold DB"),
        (b"[]", "not found"),
        (b"<html>", "not a list"),
        (b'[{"uniprotAccession": "P69905", "cifUrl": "data:,text"}]', "web address"),
    ],
)
def test_alphafold_failures(server, answer, cause):
    server.answers["/api/prediction/P69905"] = [answer]
    with pytest.raises(MnvError, match=cause):
        load("P69905")


def test_passing_faults_are_tried_again(server):
    server.answers[ENTRY] = [429, "half", CIF]
    assert len(load("9xyz").models[0].atoms) == 4


@pytest.mark.parametrize(
    ("answer", "cause", "tries"),
    [
        (404, "not found in the Protein Data Bank", 1),
        (403, "403", 1),
        (503, "503", 3),
        ("hang up", "offline", 3),
        (b"<html>Log in to the network</html>", "web page", 1),
    ],
)
def test_failures_are_bounded_and_leave_the_cache_clean(server, tmp_path, answer, cause, tries):
    server.answers[ENTRY] = [answer]
    with pytest.raises(MnvError, match=cause):
        load("9xyz")
    assert len(server.requests) == tries
    assert not list(tmp_path.rglob("*.gz"))


def test_a_silent_server_runs_into_the_time_limit(server, monkeypatch):
    monkeypatch.setenv("MNV_TIMEOUT", "0.05")
    server.answers[ENTRY] = ["silence"]
    with pytest.raises(MnvError, match="timed out"):
        load("9xyz")


def test_a_damaged_cache_is_replaced(server, tmp_path):
    server.answers[ENTRY] = [CIF]
    cached = tmp_path / "cache" / "9xyz.cif.gz"
    cached.parent.mkdir()
    cached.write_bytes(b"\x1f\x8b")
    load("9xyz")
    assert cached.read_bytes() == CIF


def test_a_cache_that_cannot_be_written_costs_only_a_note(server, tmp_path, monkeypatch):
    notes = []
    monkeypatch.setattr(download.log, "warning", lambda text, *values: notes.append(text % values))
    server.answers[ENTRY] = [CIF]
    (tmp_path / "cache").touch()
    assert load("9xyz").name == "9xyz"
    assert "Could not keep" in notes[0]
