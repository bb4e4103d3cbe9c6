"""Running tasks on threads, so that Ctrl-C stops them."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Any

from . import checks


@contextmanager
def workers(n_jobs: int) -> Iterator[Callable[[Callable[..., Any]], Callable[[], Any]]]:
    """Gives ``start(task)``, which returns a function that waits for the result. Ctrl-C stops all tasks."""
    stop, n_threads = threading.Event(), checks.threads(n_jobs)
    pool = ThreadPoolExecutor(n_threads)

    def wait(future: Future[Any]) -> Any:
        while True:
            try:
                return future.result(timeout=0.2)  # an endless wait would not notice Ctrl-C on Windows
            except TimeoutError:
                continue

    try:
        yield lambda task: partial(task, stop) if n_threads == 1 else partial(wait, pool.submit(task, stop))
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)
