"""Where a sweep's tasks run: in processes on this machine, or on a Dask cluster."""

from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import replace

from hullfem.errors import InputError
from hullfem.machine import GIB, available_memory, cores
from hullfem.studies.sweeps.tasks import Outcome, Task, solve_task

_PROCESS = 0.5 * GIB
"""What a worker takes before it has a model."""
_FACTOR_SHARE = 0.75
"""Of a worker's memory, for what is checked before it is taken: the mesh and the factor."""
_PATIENCE = 30
"""Seconds to wait for a cluster, and for a worker whose sweep has been killed to end by itself."""


def _lost(task: Task, error: BaseException) -> Outcome:
    reason = f"its worker stopped ({type(error).__name__}: {str(error)[:120]})."
    return Outcome({}, dict.fromkeys(task.models, " ".join(reason.split())))


def _in_processes(tasks: Sequence[Task], count: int) -> Iterator[tuple[Task, Outcome]]:
    """Each process has an executor of its own, so that its death costs only its own task.
    Unlike the standard library's, loky's do not run the user's script again."""
    from loky import ProcessPoolExecutor

    share = (
        available_memory()
        if count == 1
        else _FACTOR_SHARE * (available_memory() / count - _PROCESS)
    )
    threads = dict.fromkeys(
        ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), str(max(cores() // count, 1))
    )
    environment = threads | {"HULLFEM_MEMORY_GIB": str(share / GIB)}
    waiting, idle = list(reversed(tasks)), list[ProcessPoolExecutor]()
    running: dict[Future[Outcome], tuple[Task, ProcessPoolExecutor]] = {}
    try:
        while waiting or running:
            while waiting and len(running) < count:
                worker = (
                    idle.pop()
                    if idle
                    else ProcessPoolExecutor(1, timeout=_PATIENCE, env=environment)
                )
                task = waiting.pop()
                running[worker.submit(solve_task, task)] = task, worker
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                task, worker = running.pop(future)
                if error := future.exception():
                    worker.shutdown(kill_workers=True)
                else:
                    idle.append(worker)
                yield task, _lost(task, error) if error else future.result()
    finally:
        for worker in (*idle, *(worker for _, worker in running.values())):
            worker.shutdown(kill_workers=True)


def locally(tasks: Sequence[Task], workers: int | None) -> Iterator[Outcome]:
    """The workers share the cores and the memory. A point that does not fit in its share, or whose
    worker dies, is tried once more with the machine to itself."""
    count = max(min(workers or cores(), len(tasks), int(available_memory() / (3 * _PROCESS))), 1)
    again = []
    for task, outcome in _in_processes(tasks, count):
        again += [replace(task, models={key: task.models[key]}) for key in outcome.unfinished]
        yield replace(outcome, unfinished={})
    yield from (outcome for _, outcome in _in_processes(again, 1))


def on_cluster(tasks: Sequence[Task], address: str) -> Iterator[Outcome]:
    """Dask gives the task of a worker that dies to another."""
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise InputError(
            'a cluster needs Dask. In hullfem\'s folder, run: pip install ".[dask]"'
        ) from None
    try:
        client = Client(address, timeout=_PATIENCE / 3, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {address} ({error}). Check the address."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_PATIENCE)
        except TimeoutError:
            raise InputError(f"the scheduler at {address} has no worker. Start one.") from None
        futures = {
            client.submit(solve_task, task, pure=False, priority=-k): task
            for k, task in enumerate(tasks)
        }
        for future in as_completed(list(futures), loop=client.loop):
            try:
                outcome = future.result()
            except Exception as error:  # anything that the worker or the scheduler raised
                outcome = _lost(futures[future], error)
            future.release()
            yield outcome
