"""Running tasks on threads, so that Ctrl-C stops them."""

import threading
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any

from . import checks

PATIENCE = 0.2  # seconds: an endless wait would not notice Ctrl-C on Windows
_thread = threading.local()  # on a thread of `workers`, `stop` is the event that ends its tasks


class _Stop(threading.Event):
    """An event that also counts as set once the task in which it was made has to stop."""

    def __init__(self) -> None:
        super().__init__()
        self.outer = getattr(_thread, "stop", None)

    def is_set(self) -> bool:
        return super().is_set() or bool(self.outer and self.outer.is_set())


def check_stop() -> None:
    """End the current task if it is no longer wanted. Long work calls this between kernels."""
    if hasattr(_thread, "stop") and _thread.stop.is_set():
        raise CancelledError


@contextmanager
def workers(n_jobs: int) -> Iterator[Callable[[Callable[..., Any]], Callable[[], Any]]]:
    """Gives ``start(task)``, which returns a function that waits for the result of ``task(stop)``.

    Leaving the block, as Ctrl-C does, sets the event ``stop``, also for any workers that the tasks have started.
    """
    stop = _Stop()
    n_threads = checks.threads(n_jobs)
    pool = ThreadPoolExecutor(n_threads, initializer=setattr, initargs=(_thread, "stop", stop))

    def start(task: Callable[..., Any]) -> Callable[[], Any]:
        return partial(task, stop) if n_threads == 1 else partial(_result, pool.submit(task, stop))

    try:
        yield start
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def as_finished(tasks: list[Callable[[], Any]], n_jobs: int) -> Generator[Any, None, None]:
    """The results of tasks, in the order in which they finish. Closing the iterator stops the rest."""
    finished: SimpleQueue[int] = SimpleQueue()

    def run(number: int, stop: threading.Event) -> Any:
        try:
            return tasks[number]()
        finally:
            finished.put(number)

    in_turn = checks.threads(n_jobs) == 1
    with workers(n_jobs) as start:
        results = [start(partial(run, number)) for number in range(len(tasks))]
        for turn in range(len(tasks)):
            yield results[turn if in_turn else _next(finished)]()


def _result(future: Future[Any]) -> Any:
    while not future.done():
        wait([future], PATIENCE)
    return future.result()


def _next(queue: SimpleQueue[int]) -> int:
    while True:
        with suppress(Empty):
            return queue.get(timeout=PATIENCE)
