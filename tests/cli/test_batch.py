"""Many inputs: in this process, in a pool and on a cluster."""

import os
from pathlib import Path

import pytest

from mnv.cli.render.batch import Outcome, local_pool, plan, spread
from tests.export.inputs import QUICK, render, same, write_peptide


@pytest.fixture
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_peptide(tmp_path / "one" / "p.pdb", last=10)
    write_peptide(tmp_path / "two" / "P.pdb", last=20)
    (tmp_path / "bad.pdb").write_text("<html>404</html>")
    return "one/p.pdb", "bad.pdb", "two/P.pdb"


@pytest.fixture
def scheduler(tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 1, "threads_per_worker": 2, "dashboard_address": None, "host": "127.0.0.1"}
    with distributed.LocalCluster(**options, local_directory=str(tmp_path / "dask")) as cluster:
        yield cluster.scheduler_address


@pytest.mark.parametrize("where", ["here", "jobs", "scheduler"])
def test_one_bad_file_is_reported_and_the_rest_are_drawn(request, where):
    # The cluster starts first, so that its worker's folder is not ours.
    options = ("--scheduler", request.getfixturevalue("scheduler")) if where == "scheduler" else ()
    options += ("--jobs", 2) if where == "jobs" else ()
    inputs = request.getfixturevalue("inputs")
    said = render(*inputs, *QUICK, *options, "-o", "out/{name}.png", status=1)
    assert "Error: bad.pdb: Cannot read bad.pdb: it is a web page" in said and "1 of 3 inputs failed" in said
    assert sorted(each.name for each in Path("out").iterdir()) == ["P-2.png", "p.png"]
    render("two/P.pdb", *QUICK, "-o", "alone.png")
    assert same("alone.png", "out/P-2.png") and not same("alone.png", "out/p.png")


def test_two_inputs_never_share_an_output_or_overwrite_another(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("old.png").touch()
    names = ["a/x.pdb", "b/x.cif.gz", "x-2.pdb", "X.ent", "PDB_00001MBN", "1mbn", "old.pdb", "old.png", "{name}.pdb"]
    outputs = [task.output.name for task in plan([(each,) for each in names], "{name}.png")]
    assert outputs == [f"{each}.png" for each in ("x", "x-3", "x-2", "X-4", "1mbn", "1mbn-2", "old-2", "old", "{name}")]


def die_on_b(task):
    if task.title == "b":
        os._exit(1)
    return Outcome(task)


def test_a_worker_that_dies_costs_only_its_own_input():
    outcomes = spread(die_on_b, plan([("b",), ("a",)], "{name}.png"), lambda _: local_pool(1))
    assert {each.task.title: each.failure is None for each in outcomes} == {"a": True, "b": False}


def test_a_note_is_said_twice_and_then_only_names_the_other_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for count, name in enumerate("abcd", 1):
        Path(f"{name}.gro").write_text(
            f"waters\n{count:5}\n"
            + "".join(f"{n:5}SOL     OW{n:5}{n:8.3f}{0:8.3f}{0:8.3f}\n" for n in range(1, count + 1))
            + "   9.0 9.0 9.0\n"
        )
    said = render("a.gro", "b.gro", "c.gro", "d.gro", *QUICK, "-o", "{name}.png")
    assert said.count("no element column") == 3
    assert "b.gro: The file has no element column: guessed 2" in said and said.endswith("Also for c.gro, d.gro.")
