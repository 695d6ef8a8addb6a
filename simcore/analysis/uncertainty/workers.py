"""Where replications run: on this machine's threads, or on a dask.distributed cluster that shares no disk with it."""

import logging
import os
import tempfile
import time
from collections.abc import Generator, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from simcore.analysis.uncertainty.replications import replicate
from simcore.compiled import source_digest
from simcore.errors import InputError
from simcore.progress import Progress
from simcore.readers.text import named_faults
from simcore.risk.calibration import Calibration
from simcore.risk.uncertainty.situation_sums import SituationSums
from simcore.study.settings import Case, StudySettings
from simcore.study.study import Study
from simcore.workflow.cache import StageCache
from simcore.workflow.workflow import Workflow

Wanted = Mapping[int, Sequence[Case]]
"""By replication, the cases still to count."""
# Each replication in progress holds a whole replay, so few run at once, and each has several threads.
_MOST_AT_ONCE, _LEAST_THREADS_EACH = 2, 2
_POLL_S, _CONNECT_S = 0.05, 10
_MOST_SENDINGS = 3


def on_threads(
    workflow: Workflow, wanted: Wanted, calibration: Calibration, progress: Progress
) -> Generator[tuple[int, list[SituationSums]], None, None]:
    """Each replication as it is finished."""
    fractions, stop = dict.fromkeys(wanted, 0.0), Progress().cancel
    threads = workflow.threads or os.cpu_count() or 1
    at_once = max(min(threads // _LEAST_THREADS_EACH, _MOST_AT_ONCE), 1)
    workflow = replace(workflow, threads=threads // at_once)

    def task(replication: int) -> tuple[int, list[SituationSums]]:
        own = Progress(lambda fraction, _: fractions.__setitem__(replication, fraction), stop)
        return replication, replicate(workflow, wanted[replication], calibration, replication, own)

    with ThreadPoolExecutor(at_once, "searoom-replication") as pool:
        pending = {pool.submit(task, replication) for replication in wanted}
        try:
            while pending:
                progress(
                    sum(fractions.values()) / len(wanted),
                    f"Simulating traffic: {len(wanted) - len(pending)} of {len(wanted)} replications done",
                )
                done, pending = wait(pending, _POLL_S, FIRST_COMPLETED)
                yield from (future.result() for future in done)
        finally:
            stop.set()
            for future in pending:
                future.cancel()


@dataclass(frozen=True)
class _Parcel:
    """All that a worker needs."""

    version: str
    settings: StudySettings
    files: dict[str, bytes]
    minutes: int | None
    calibration: Calibration


def _on_worker(parcel: _Parcel, cases: Sequence[Case], replication: int) -> list[SituationSums]:
    if parcel.version != source_digest():
        raise InputError("A worker has another version of Searoom. Install the same one on every machine.")
    with tempfile.TemporaryDirectory(prefix="searoom-") as folder:
        for name, content in parcel.files.items():
            (Path(folder) / name).parent.mkdir(parents=True, exist_ok=True)
            (Path(folder) / name).write_bytes(content)
        workflow = Workflow(Study(Path(folder), parcel.settings), StageCache(), parcel.minutes, 1, use_disk=False)
        return replicate(workflow, cases, parcel.calibration, replication)


def _connected(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("A cluster needs dask.distributed. Install it with: pip install 'dask[distributed]'") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        return Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"{address}: no dask scheduler answers there ({error}). Give the address that 'dask scheduler' prints, "
            "or none to use this machine."
        ) from None


def _parcel(workflow: Workflow, calibration: Calibration) -> _Parcel:
    study, files = workflow.study, {}
    for name in set(study.settings.data_files) - {study.settings.files.raw_fixes, study.settings.files.experts}:
        with named_faults(study.path_of(name)):
            files[name] = study.path_of(name).read_bytes()
    return _Parcel(source_digest(), study.settings, files, workflow.minutes, calibration)


def on_cluster(
    address: str, workflow: Workflow, wanted: Wanted, calibration: Calibration, progress: Progress
) -> Generator[tuple[int, list[SituationSums]], None, None]:
    """Each replication as it is finished. The scheduler gives a lost worker's work to another."""
    progress(0, f"Connecting to {address}")
    parcel = _parcel(workflow, calibration)
    with _connected(address) as client:
        left, sendings = dict(wanted), 0
        pending: dict[int, Any] = {}
        while left:
            with _cluster_faults(address):
                if client.status != "running":
                    raise OSError("the scheduler is gone")
                has_workers = bool(client.nthreads())
                if has_workers and not pending:
                    # The files go once, and workers pass them on. They go again only if all who had them are lost.
                    sent, sendings = client.scatter([parcel], broadcast=True, hash=False)[0], sendings + 1
                    pending = {n: client.submit(_on_worker, sent, cases, n, pure=False) for n, cases in left.items()}
                ended = {n: future for n, future in pending.items() if future.status in ("finished", "error")}
                finished = {n: future.result() for n, future in ended.items()}
                pending = {n: future for n, future in pending.items() if n not in finished}
                if any(future.status == "cancelled" for future in pending.values()):
                    if sendings == _MOST_SENDINGS:
                        raise OSError("its workers keep stopping")
                    pending = {}
            yield from finished.items()
            left = {n: cases for n, cases in left.items() if n not in finished}
            waiting = "" if has_workers else ". It has no worker yet: start 'dask worker'"
            done = len(wanted) - len(left)
            progress(done / len(wanted), f"On the cluster: {done} of {len(wanted)} replications done{waiting}")
            time.sleep(_POLL_S)


@contextmanager
def _cluster_faults(address: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{address}: {error}") from None
    except Exception as error:
        raise InputError(
            f"{address}: the cluster failed ({error!r}). Check that it is running and that every machine has "
            "Searoom. Finished replications are kept, so run it again."
        ) from None
