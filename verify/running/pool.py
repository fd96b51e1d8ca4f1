"""Reused worker processes that are killed when they overrun their time or memory."""

import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import nullcontext, suppress
from dataclasses import replace
from typing import Any, Protocol

GRACE = 1.0  # seconds past its limit at which a task's worker is killed
BRIEF = 0.01  # seconds of work after which idle workers join in
PATIENCE = 0.25  # seconds of work after which further workers are worth their start
LONG_TEXT = 2000  # characters from which a sheet is sent to a worker only once
_START = "import sys; sys.path[:] = sys.argv[3:]; from verify.running.worker import main; main(int(sys.argv[1]), sys.argv[2])"


class Task(Protocol):
    @property
    def timeout(self) -> float: ...

    def run(self) -> Any: ...

    def failed(self, reason: str, seconds: float) -> Any: ...


class Worker:
    def __init__(self, preload: str) -> None:
        here = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
        quiet = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "PYTHONHASHSEED": "0"}
        self.process = subprocess.Popen(
            [
                sys.executable,
                "-P",
                "-c",
                _START,
                str(os.getpid()),
                preload,
                here,
                *(p for p in sys.path if p and p != os.getcwd()),
            ],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **quiet},
            stderr=None if os.environ.get("VERIFY_DEBUG") else subprocess.DEVNULL,
        )
        self.answers: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self.text: str | None = None
        self.ready = False
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        assert self.process.stdout
        with self.process.stdout, suppress(Exception):
            while True:
                self.answers.put(pickle.load(self.process.stdout))
        self.answers.put(
            ("died", "the worker stopped unexpectedly, which an engine's crash or a lack of memory can cause")
        )

    def _family(self) -> list[Any]:
        """The process, and on Windows the interpreter that a virtual environment's launcher starts."""
        import psutil

        with suppress(psutil.Error):
            process = psutil.Process(self.process.pid)
            return [process, *(process.children() if os.name == "nt" else [])]
        return []

    def _memory(self) -> int:
        with suppress(Exception):
            return sum(process.memory_info().rss for process in self._family())
        return 0

    def kill(self) -> None:
        for process in self._family()[1:] if os.name == "nt" else ():
            with suppress(Exception):
                process.kill()
        self.process.kill()
        self.process.wait()
        with suppress(OSError):
            self.process.stdin and self.process.stdin.close()

    def run(self, task: Any, memory: float, cancelled: threading.Event) -> tuple[bool, Any]:
        """Whether the worker can be used again, and the task's outcome."""
        assert self.process.stdin
        if not self.ready and self.answers.get()[0] != "ready":
            return False, task.failed("a worker could not be started", 0.0)
        self.ready, started, message = True, time.monotonic(), task
        if len(getattr(task, "text", "")) > LONG_TEXT:
            message, self.text = replace(task, text=None) if task.text is self.text else task, task.text
        with suppress(OSError, ValueError):
            pickle.dump(message, self.process.stdin)
            self.process.stdin.flush()
        while True:
            try:
                state, outcome = self.answers.get(timeout=0.1)
                return state == "done", outcome if state == "done" else task.failed(outcome, time.monotonic() - started)
            except queue.Empty:
                spent = time.monotonic() - started
            if spent > task.timeout + GRACE or (cancelled.is_set() and spent > getattr(task, "lingers", 0)):
                return False, task.failed(f"the time limit of {task.timeout:g} s was reached", spent)
            if self._memory() > memory:
                return False, task.failed(f"the memory limit of {memory / 1e6:g} MB was reached", spent)


class Pool:
    def __init__(
        self,
        size: int | None = None,
        memory: float = 4e9,
        preload: str = "verify.running.statements",
        queued: bool = False,
    ) -> None:
        """A worker imports `preload` before the clock of its first task starts.

        Calls of `map` that overlap get `size` workers each, or if `queued` wait for one of `size` in all.
        """
        self.preload = preload
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        self.size, self.memory = size or min(cores, 16), memory
        self.turn = threading.Semaphore(self.size) if queued else nullcontext()
        self.idle: list[Worker] = []
        self.workers: set[Worker] = set()
        self.lock = threading.Lock()
        self.closed = False

    def __enter__(self) -> "Pool":
        return self

    def __exit__(self, *_: Any) -> None:
        self.close()

    def close(self) -> None:
        with self.lock:
            self.closed = True
            for worker in self.workers:
                worker.kill()
            self.workers.clear()

    def warm(self, count: int = 1) -> None:
        """Start workers ahead of their first task."""
        with self.lock:
            while len(self.workers) < min(count, self.size) and not self.closed:
                self.idle.append(Worker(self.preload))
                self.workers.add(self.idle[-1])

    def _run(self, task: Task, cancelled: threading.Event) -> Any:
        with self.lock:
            if self.closed:
                return None
            worker = self.idle.pop() if self.idle else Worker(self.preload)
            self.workers.add(worker)
        alive, outcome = worker.run(task, self.memory, cancelled)
        with self.lock:
            if alive:
                self.idle.append(worker)
            else:
                worker.kill()
                self.workers.discard(worker)
        return outcome

    def map(self, tasks: Sequence[Task], cancelled: threading.Event | None = None) -> Iterator[tuple[int, Any]]:
        """Each task's place and outcome, as they are finished. Leaving the loop early stops the work."""
        stop, numbered = cancelled or threading.Event(), iter(enumerate(tasks))
        finished: queue.SimpleQueue[tuple[int, Any]] = queue.SimpleQueue()

        def lane() -> None:
            while not stop.is_set() and (item := next(numbered, None)):
                try:
                    with self.turn:
                        if not stop.is_set():
                            finished.put((item[0], self._run(item[1], stop)))
                except OSError as problem:
                    finished.put((item[0], item[1].failed(f"a worker could not be started: {problem}", 0.0)))

        # Quick tasks stay with one worker, which then reads the sheet only once.
        now, spare = time.monotonic(), len(self.idle)
        starts = [now + (0 if not k else BRIEF if k < spare else PATIENCE) for k in range(min(self.size, len(tasks)))]
        left = len(tasks)
        try:
            while left and not stop.is_set():
                while starts and starts[0] <= time.monotonic():
                    del starts[0]
                    threading.Thread(target=lane, daemon=True).start()
                with suppress(queue.Empty):  # a timed wait lets Ctrl-C through on Windows
                    yield finished.get(timeout=max(0, starts[0] - time.monotonic()) if starts else 0.2)
                    left -= 1
        finally:
            if left:
                stop.set()
