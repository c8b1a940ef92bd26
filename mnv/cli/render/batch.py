"""Many inputs, a picture of each. A local pool and a Dask cluster are just two executors."""

import logging
import multiprocessing
import os
import re
import sys
import threading
import traceback
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor, as_completed
from contextlib import AbstractContextManager, closing, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import click
from tqdm import tqdm

from mnv.cli.render.dispatch import carry_out
from mnv.cli.render.request import Request
from mnv.ending import become_worker, end_workers
from mnv.errors import MnvError, explained, log
from mnv.export.naming import input_name, output_path, output_paths
from mnv.files import user_path
from mnv.records import value_record

_ONE_AT_A_TIME = threading.Lock()  # a Dask worker has several threads, but one log and one renderer
_CONNECT_SECONDS = 10
_MOST_JOBS_ON_WINDOWS = 61  # it can wait for no more processes at once
_TIMES_SAID = 2
_NUMBER = re.compile(r"(?<= )\d[\d,]*(?= )")


@value_record
class Task:
    title: str  # the input as it was typed
    inputs: tuple[str, ...]  # with absolute paths, for workers that start elsewhere
    output: Path
    renamed: bool


@value_record
class Outcome:
    task: Task
    notes: tuple[str, ...] = ()
    failure: str | None = None


def plan(groups: Sequence[tuple[str, ...]], pattern: str) -> list[Task]:
    def located(source: str) -> str:
        return str(user_path(source).absolute()) if os.path.lexists(user_path(source)) else source

    outputs = output_paths([group[0] for group in groups], pattern)
    return [
        Task(group[0], tuple(map(located, group)), output, output != output_path(pattern, input_name(group[0])))
        for group, output in zip(groups, outputs, strict=True)
    ]


def run_batch(request: Request, tasks: Sequence[Task], jobs: int, scheduler: str | None) -> None:
    """Reports each failure as it comes, and ends with status 1 if there was any."""
    failed, repeats = 0, _Repeats()
    with (
        tqdm(total=len(tasks), unit="file", leave=False, disable=not sys.stderr.isatty()) as bar,
        closing(_outcomes(request, tasks, jobs, scheduler)) as outcomes,
    ):
        for outcome in outcomes:
            task = outcome.task
            renaming = [f"Its name is taken, so it is drawn to {task.output}."] * task.renamed
            lines = [f"Note: {_about(task, note)}" for note in (*repeats.sift(outcome), *renaming)]
            if outcome.failure is not None:
                failed += 1
                lines.append(f"Error: {_about(task, outcome.failure)}")
            for line in lines:
                bar.write(line, sys.stderr)
            bar.update()
    for line in repeats.summary():
        click.echo(f"Note: {line}", err=True)
    if failed and len(tasks) > 1:
        raise MnvError(f"{failed} of {len(tasks)} inputs failed; {len(tasks) - failed} drawn.")
    if failed:
        raise click.exceptions.Exit(1)


def _about(task: Task, text: str) -> str:
    return f"{task.title}: {_unnamed(task, text)}"


def _unnamed(task: Task, text: str) -> str:
    return text.removeprefix(f"{Path(task.title).name}: ")


class _Repeats:
    """Notes that differ only in their numbers. Said for each of a hundred files, they would bury the rest."""

    def __init__(self) -> None:
        self._inputs: dict[str, list[str]] = {}

    def sift(self, outcome: Outcome) -> Iterator[str]:
        """Its notes that are of a new kind."""
        for note in outcome.notes:
            inputs = self._inputs.setdefault(_NUMBER.sub("N", _unnamed(outcome.task, note)), [])
            inputs.append(Path(outcome.task.title).name)
            if len(inputs) <= _TIMES_SAID:
                yield note

    def summary(self) -> list[str]:
        return [
            f"“{kind}” Also for {', '.join(inputs[_TIMES_SAID:])}."
            for kind, inputs in self._inputs.items()
            if len(inputs) > _TIMES_SAID
        ]


def _outcomes(
    request: Request, tasks: Sequence[Task], jobs: int, scheduler: str | None
) -> Generator[Outcome, None, None]:
    work = partial(attempt, request, debug=bool(click.get_current_context().meta.get("debug")))
    if scheduler:
        return spread(work, tasks, lambda _: _cluster(scheduler))
    if min(jobs, len(tasks)) == 1:
        return (work(task) for task in tasks)
    return spread(partial(_in_worker, work), tasks, lambda most: local_pool(min(jobs, most)))


def _in_worker(work: Callable[[Task], Outcome], task: Task) -> Outcome:
    try:
        return work(task)
    except SystemExit:
        os._exit(1)  # the pool would take it for the task's failure, and hand out the next


def spread(
    work: Callable[[Task], Outcome], tasks: Sequence[Task], start: Callable[[int], AbstractContextManager[Executor]]
) -> Generator[Outcome, None, None]:
    """The outcomes as they come, from an executor that `start` makes for so many tasks."""
    lost = []
    with start(len(tasks)) as executor:
        futures = {executor.submit(work, task): task for task in tasks}
        for future in as_completed(futures):
            if isinstance(error := future.exception(), BrokenExecutor):
                lost.append(futures[future])
            elif error:
                yield Outcome(futures[future], failure=f"The worker failed ({type(error).__name__}: {error}).")
            else:
                yield future.result()
    # One process that dies takes the whole pool's work with it. Halving the lost work finds the input to blame.
    if len(tasks) == 1 and lost:
        yield Outcome(lost[0], failure="Its process died, perhaps for want of memory.")
    else:
        for half in filter(None, (lost[: len(lost) // 2], lost[len(lost) // 2 :])):
            yield from spread(work, half, start)


def attempt(request: Request, task: Task, debug: bool = False) -> Outcome:
    with _ONE_AT_A_TIME, _collected_notes() as notes:
        try:
            try:
                task.output.parent.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise MnvError(f"Cannot make the folder {task.output.parent}: {error.strerror}.") from error
            carry_out(request, [task.inputs], task.output)
        except Exception as error:
            return Outcome(task, tuple(notes), traceback.format_exc() if debug else explained(error))
        return Outcome(task, tuple(notes))


@contextmanager
def _collected_notes() -> Iterator[dict[str, None]]:
    notes: dict[str, None] = {}

    def keep(record: logging.LogRecord) -> bool:
        notes[record.getMessage()] = None
        return False

    log.addFilter(keep)
    try:
        yield notes
    finally:
        log.removeFilter(keep)


@contextmanager
def local_pool(jobs: int) -> Iterator[Executor]:
    if sys.platform == "win32" and jobs > _MOST_JOBS_ON_WINDOWS:
        jobs = _MOST_JOBS_ON_WINDOWS
        log.warning(f"Windows allows {jobs} jobs at most, so that many are used.")
    context = multiprocessing.get_context("spawn")
    before = set(multiprocessing.active_children())
    theirs, lifeline = context.Pipe(duplex=False)
    with theirs, lifeline:
        pool = ProcessPoolExecutor(jobs, context, initializer=become_worker, initargs=(theirs,))
        try:
            yield pool
        except BaseException:
            end_workers(lifeline, set(multiprocessing.active_children()) - before)
            raise
        finally:
            pool.shutdown(cancel_futures=True)


@contextmanager
def frame_workers(jobs: int, scheduler: str | None) -> Iterator[tuple[Executor, int]]:
    """For the frames of one movie: an executor, and the number of its processes."""
    if scheduler:
        with _client(scheduler) as client:
            yield client.get_executor(pure=False), max(len(client.nthreads()), 2)
    else:
        with local_pool(jobs) as pool:
            yield pool, jobs


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    with _client(address) as client:
        yield client.get_executor(pure=False)


@contextmanager
def _client(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise MnvError("--scheduler needs an extra: pip install 'dask[distributed]'") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise MnvError(f"Cannot reach a Dask scheduler at {address}: {error}") from error
    with client:
        if not client.nthreads():
            log.warning(f"The cluster at {address} has no workers yet. Waiting for one.")
        yield client
