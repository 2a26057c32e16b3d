"""How many threads or processes to run at once."""

import itertools
import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

S = TypeVar("S")
T = TypeVar("T")


def cores() -> int:
    """The cores that this process may use. XENCS_CORES lowers it; no result depends on it."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    asked = os.environ.get("XENCS_CORES", "")
    return max(1, min(usable or 1, int(asked) if asked.isdecimal() else 1024))


def ahead(work: Callable[[S], T], items: Iterable[S], threads: int = 1) -> Iterator[T]:
    """As `map`, but other threads keep a few items ahead of the reader."""
    pool, waiting = ThreadPoolExecutor(threads), deque[Future[T]]()
    try:
        for item in items:
            waiting.append(pool.submit(work, item))
            if len(waiting) > 3 + threads:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def read_ahead(items: Iterator[T]) -> Iterator[T]:
    """The same items, which another thread makes a few ahead of the reader. None may be None."""
    for item in ahead(lambda _: next(items, None), itertools.count()):
        if item is None:
            return
        yield item


@contextmanager
def every(seconds: float, work: Callable[[], None]) -> Iterator[None]:
    """Inside, another thread does `work` again and again."""
    is_over = threading.Event()

    def repeat() -> None:
        while not is_over.wait(seconds):
            work()

    (thread := threading.Thread(target=repeat, daemon=True)).start()
    try:
        yield
    finally:
        is_over.set()
        thread.join()
