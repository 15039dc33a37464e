"""Run the points of a sweep on this machine.

loky starts fresh interpreters, so neither threads of the caller nor a script without a `__main__`
guard can do harm. Each worker holds one point at a time, so a crash has one suspect.
"""

import os
import signal
import sys
import threading
import time
from collections import Counter, deque
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, Pipe, wait
from typing import Any

from loky.backend import get_context

from ciliasym._sweep.grid import ParameterGrid
from ciliasym._sweep.point import Job, Record, evaluate_packed, packed

_ATTEMPTS = 2  # a worker may have been killed from outside, through no fault of its point
_GRACE = 5.0  # seconds that a worker gets to end by itself
_LOOK_EVERY = 0.2  # seconds
_THREADED = ("OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "BLIS_NUM", "VECLIB_MAXIMUM", "NUMBA_NUM")
_ONE_THREAD = {f"{library}_THREADS": "1" for library in _THREADED}


def run_here(
    job: Job, grid: ParameterGrid, indices: Sequence[int]
) -> Generator[tuple[int, Record], None, None]:
    """Yield each point's index and record, computed in this process."""
    for index in indices:
        with _insisting_on_interrupts():
            record = job.evaluate(grid.point(index))
        yield index, record


@contextmanager
def _insisting_on_interrupts() -> Iterator[None]:
    """Raise Ctrl-C even if the block caught it, as `simulate` does to return a shortened run."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    pressed = threading.Event()

    def interrupt(*_: object) -> None:
        pressed.set()
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if pressed.is_set():
        raise KeyboardInterrupt


def run_locally(
    job: Job, grid: ParameterGrid, indices: Sequence[int], workers: int
) -> Generator[tuple[int, Record], None, None]:
    """Yield each point's index and record as it finishes. Closing stops the workers."""
    sent, waiting = packed(job), deque(indices)
    deaths: Counter[int] = Counter()
    busy: dict[Any, _Worker] = {}
    idle: list[_Worker] = []
    try:
        while waiting or busy:
            while waiting and len(busy) < workers:
                point = packed(grid.point(waiting[0]))
                worker = idle.pop() if idle else _Worker(sent)
                busy[worker.connection] = worker
                worker.begin(waiting.popleft(), point)
            for connection in _ready(busy):
                worker = busy[connection]
                record = worker.receive()
                del busy[connection]
                if record is not None:
                    idle.append(worker)
                    yield worker.index, record
                    continue
                worker.stop()
                deaths[worker.index] += 1
                if deaths[worker.index] < _ATTEMPTS:
                    waiting.appendleft(worker.index)
                else:
                    yield worker.index, {"failure": worker.cause_of_death()}
    finally:
        for worker in busy.values():
            worker.process.terminate()
        for worker in idle:
            worker.connection.close()  # lets them all wind down at once
        for worker in (*busy.values(), *idle):
            worker.stop()


def _ready(busy: dict[Any, "_Worker"]) -> list[Any]:
    """The pipes of workers that have answered or died. A dead one's child may hold its pipe."""
    speaking = wait(list(busy), _LOOK_EVERY)
    return [end for end, worker in busy.items() if end in speaking or not worker.process.is_alive()]


class _Worker:
    """A process that evaluates one point at a time; `index` is its latest."""

    index: int

    def __init__(self, job: bytes) -> None:
        self.connection, far_end = Pipe()
        self.process = get_context("loky").Process(
            target=_serve, args=(far_end, os.getpid()), env=_ONE_THREAD
        )
        self.process.start()
        far_end.close()
        self._send(job)

    def begin(self, index: int, point: bytes) -> None:
        self.index = index
        self._send(point)

    def _send(self, message: bytes) -> None:
        with suppress(OSError):  # a dead worker is found out by `receive`
            self.connection.send_bytes(message)

    def receive(self) -> Record | None:
        """The record of its point, or None if the worker has died."""
        try:
            return dict(self.connection.recv()) if self.connection.poll() else None
        except (EOFError, OSError):
            return None

    def stop(self) -> None:
        self.connection.close()
        deadline = time.monotonic() + _GRACE
        while self.process.is_alive() and time.monotonic() < deadline:
            self.process.join(_LOOK_EVERY)  # which also waits for the worker's children
        if self.process.is_alive():
            os.kill(self.process.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
            self.process.join()

    def cause_of_death(self) -> str:
        status = self.process.exitcode
        how = f"signal {-status}" if status < 0 else f"exit status {status}"
        return f"the worker died with {how} on each of {_ATTEMPTS} attempts"


def _serve(connection: Connection, parent: int) -> None:
    """The main loop of a worker: receive the job, and then answer each point with its record."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    if os.name == "posix":
        # A child that held the pipe would leave the parent waiting for the rest of a message.
        os.set_inheritable(connection.fileno(), False)
        os.register_at_fork(after_in_child=connection.close)
        threading.Thread(target=_exit_with, args=(parent,), daemon=True).start()
    with suppress(EOFError, OSError):
        job = connection.recv_bytes()
        while True:
            record = evaluate_packed(job, connection.recv_bytes())
            if sys.stdout:
                sys.stdout.flush()
            connection.send(record)


def _exit_with(parent: int) -> None:
    """Keep a long point from outliving a parent that was killed."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)
