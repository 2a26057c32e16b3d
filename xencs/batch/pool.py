"""Workers, here or on a Dask cluster. Either way a take's files arrive in a folder of its own."""

import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Generator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any

from xencs.base import extras
from xencs.base.errors import RenderError
from xencs.base.files import Staging
from xencs.base.scratch import Scratch
from xencs.batch.jobs import Job

Answer = dict[str, Any]
_RESTART = 10
"""Seconds for which a cluster may have no worker."""


class Worker:
    """One process, started again whenever it has died."""

    def __init__(self, threads: int) -> None:
        self._environment = os.environ | {"XENCS_CORES": str(threads), "OPENBLAS_NUM_THREADS": "1"}
        self._process: subprocess.Popen[bytes] | None = None
        self._retired = False

    def make(self, job: Job, folder: Path, timeout: float) -> Answer:
        if self._retired:
            return {"error": "the batch was stopped"}
        folder.mkdir(parents=True, exist_ok=True)
        command, pipe = [sys.executable, "-P", "-m", "xencs.batch.worker"], subprocess.PIPE
        process = self._process = self._process or subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, env=self._environment
        )
        assert process.stdin and process.stdout
        late = threading.Event()

        def give_up() -> None:
            late.set()
            process.kill()

        timer = threading.Timer(timeout, give_up)
        timer.daemon = True
        timer.start()
        try:
            pickle.dump((job, folder.absolute()), process.stdin)
            process.stdin.flush()
            answer: Answer = pickle.load(process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self.stop()
            if late.is_set():
                return {"error": f"it was stopped after {timeout:g} s; --timeout allows longer"}
            return {"error": f"its worker crashed, with status {process.returncode}"}
        finally:
            timer.cancel()
        if late.is_set():
            self.stop()
        return answer

    def stop(self, *, for_good: bool = False) -> None:
        process, self._process, self._retired = self._process, None, self._retired or for_good
        if process:
            process.kill()
            with suppress(OSError), process:
                pass


def local(
    jobs: Sequence[Job], scratch: Path, count: int, timeout: float
) -> Generator[tuple[Job, Answer], None, None]:
    """`count` is the cores to use. With fewer takes than that, each gets several."""
    threads_each, count = max(1, count // max(1, len(jobs))), max(1, min(count, len(jobs)))
    workers, idle = [Worker(threads_each) for _ in range(count)], queue.Queue[Worker]()
    for worker in workers:
        idle.put(worker)

    def make(job: Job) -> tuple[Job, Answer]:
        worker = idle.get()
        try:
            return job, worker.make(job, scratch / job.name, timeout)
        finally:
            idle.put(worker)

    threads = ThreadPoolExecutor(count)
    try:
        for future in as_completed([threads.submit(make, job) for job in jobs]):
            yield future.result()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.stop(for_good=True)


_here = threading.local()


def _on_cluster(order: bytes, timeout: float) -> tuple[Answer, dict[str, bytes]]:
    worker = _here.__dict__.setdefault("worker", Worker(1))
    with Scratch() as folder:
        answer = worker.make(pickle.loads(order), folder, timeout)
        paths = [] if "error" in answer else [*folder.glob("preview.*"), *folder.glob("out/*")]
        return answer, {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def _threads(client: Any) -> int:
    """Those of all its workers. If there are none, one is given time to start again."""
    for _ in range(_RESTART):
        if client.status != "running":
            break
        with suppress(OSError):
            if count := sum(client.nthreads().values()):
                return int(count)
        time.sleep(1)
    return 0


def cluster(
    jobs: Sequence[Job], scratch: Path, address: str, timeout: float
) -> Generator[tuple[Job, Answer], None, None]:
    """Only a few jobs more than the cluster has threads are out at once, to bound its memory."""
    dask, waiting = extras.need("distributed", "--scheduler"), iter(jobs)
    try:
        client = dask.Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise RenderError(f"cannot reach the scheduler at {address}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=timeout)
        except TimeoutError:
            raise RenderError(f"the scheduler at {address} has no workers") from None
        out: dict[Any, Job] = {}
        while True:
            if not (threads := _threads(client)):
                lost = {"error": f"the scheduler at {address} has no workers left"}
                yield from ((job, lost) for job in (*out.values(), *waiting))
                return
            for job in islice(waiting, max(0, 2 * threads + 1 - len(out))):
                out[client.submit(_on_cluster, pickle.dumps(job), timeout, pure=False)] = job
            if not out:
                return
            with suppress(TimeoutError, CancelledError):
                dask.wait(list(out), timeout=1, return_when="FIRST_COMPLETED")
            for future in [each for each in out if each.done()]:
                job = out.pop(future)
                try:
                    answer, files = future.result()
                except Exception as error:  # A lost worker, or one without xencs.
                    answer, files = {"error": f"the cluster failed: {error!r}"}, {}
                for name, data in files.items():
                    inner = "out" if name.startswith("out/") else ""
                    path = scratch / job.name / inner / Path(name).name
                    with Staging() as staging, staging.file(path) as spare:
                        spare.write_bytes(data)
                yield job, answer
