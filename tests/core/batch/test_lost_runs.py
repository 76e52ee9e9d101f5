import asyncio
import csv
import errno
import os
import queue
import sys
import types
import warnings
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor

import pytest

import noidle_core as noidle
from noidle_core.batch import execution
from noidle_core.batch.ledger import open_ledger

SHOP = noidle.parse("a: x(1)")

KILLED_ONCE = """
import os
import noidle_core as noidle

def solve(shop, context):
    if not os.path.exists("killed"):
        open("killed", "w").close()
        os.kill(os.getpid(), 9)
    return noidle.Answer(starts=[0])

@noidle.hookimpl
def noidle_solvers():
    return [noidle.Solver(name="k", summary="", guarantee="exact", applies=lambda *_: (True, ""), solve=solve)]
"""


class KilledWorker(Exception):
    pass


class Stub(Executor):
    """Leaves each future to `treat`."""

    def __init__(self, treat):
        self.treat = treat

    def submit(self, fn, /, *args):
        self.treat(future := Future())
        return future


def raising(error):
    def fail(*_, **__):
        raise error

    return fail


def batch(path, shops=SHOP, **settings):
    with ThreadPoolExecutor(1) as executor:
        return noidle.solve_many(shops, output=path, **{"executor": executor, **settings})


def rows_in(path):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def path(tmp_path):
    return tmp_path / "rows.csv"


@pytest.mark.parametrize(
    "treat",
    [
        *(
            lambda future, kind=kind: future.set_exception(kind("gone"))
            for kind in (KilledWorker, OSError, BrokenExecutor, asyncio.CancelledError, KeyboardInterrupt)
        ),
        lambda future: future.set_exception(noidle.PluginError("the worker lacks a plugin")),
        Future.cancel,
        raising(KilledWorker()),
    ],
)
def test_a_run_that_the_executor_lost_is_done_on_resume(path, treat):
    with pytest.warns(noidle.NoidleWarning, match="run the batch again"):
        (run,) = batch(path, executor=Stub(treat))
    assert (run.status, rows_in(path)) == ("error", [])
    batch(path)
    assert [row["status"] for row in rows_in(path)] == ["optimal"]


def test_a_solvers_own_error_is_final_whatever_its_type(path):
    broken = noidle.Solver(
        name="b",
        summary="",
        guarantee="exact",
        applies=lambda *_: (True, ""),
        solve=raising(ConnectionError()),
    )
    batch(path, solvers=broken)
    (run,) = batch(path, solvers=broken, executor=Stub(raising(AssertionError())))
    assert "ConnectionError" in run.reason and len(rows_in(path)) == 1


@pytest.mark.parametrize(
    ("reason", "is_repeated"),
    [
        ("the executor failed: KilledWorker: Attempted to run task 'perform-1' on 4 different workers", True),
        ("the worker process died with exit code -9", True),
        ("the worker process died with exit code 3221225786", True),
        ("the worker process died with exit code -11", False),
        ("solver 'm' failed: OSError: the executor failed: ", False),
    ],
)
def test_lost_runs_that_a_file_holds_are_repeated_once(path, reason, is_repeated):
    (first,) = batch(path)
    header = path.read_text().splitlines()[0]
    path.write_text(f"{header}\n,,auto,0,error,,,,,,,makespan,all,10.0,{reason},{first.key}\n")
    statuses = [batch(path)[0].status for _ in range(2)]
    assert statuses == ["optimal" if is_repeated else "error"] * 2
    assert len(rows_in(path)) == 1 + is_repeated


@pytest.mark.skipif(os.name != "posix", reason="kills a process with a signal")
def test_a_local_worker_that_is_killed_loses_no_row(noidle_command, tmp_path, path):
    (tmp_path / "k.py").write_text(KILLED_ONCE)
    noidle.write(SHOP, tmp_path / "shop.noidle")
    command = "batch", "shop.noidle", "--plugin=k.py", "--solver=k", "-o", path
    assert "run the batch again" in noidle_command(*command).stderr
    noidle_command(*command)
    assert [row["status"] for row in rows_in(path)] == ["optimal"]


def test_a_local_worker_that_cannot_start_is_no_shops_fault(path, monkeypatch):
    monkeypatch.setenv("PYTHONHASHSEED", "Python refuses this")
    with pytest.warns(noidle.NoidleWarning, match="run the batch again"):
        (run,) = batch(path, executor=None)
    assert "did not start" in run.reason and rows_in(path) == []


@pytest.mark.parametrize(("then", "status"), [("a worker joins", "optimal"), ("the cluster ends", "error")])
def test_a_cluster_without_workers_says_what_it_waits_for(path, monkeypatch, then, status):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(execution, "_POLLS_A_LOOK", 1)
    cluster = distributed.LocalCluster(
        n_workers=0, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    )
    address, told = cluster.scheduler_address, []

    def react(message, category, *_):
        if category is noidle.NoidleWarning:
            told.append(str(message))
            if len(told) == 1:
                cluster.scale(1) if then == "a worker joins" else cluster.close()

    client = distributed.Client(address, timeout=2, set_as_default=False)
    with cluster, client, warnings.catch_warnings(action="always"):
        warnings.showwarning = react
        (run,) = batch(path, executor=client.get_executor(pure=False))
    assert "has no workers" in told[0] and address in told[0]
    assert (run.status, len(rows_in(path))) == (status, status == "optimal")


def test_rows_outlive_a_file_that_takes_no_more(path, monkeypatch):
    batch(path)
    failures = [OSError(errno.EIO, "the share is gone")]
    monkeypatch.setattr(os, "fsync", lambda _: failures and raising(failures.pop())())
    with pytest.raises(noidle.InputError, match=r"share is gone\nSaved as .*rows-1\.csv"):
        batch(path, seeds=[0, 1])
    assert [run.result for run in batch(path.with_stem("rows-1"), seeds=[0, 1])] == [None, None]


def test_ctrl_c_ends_a_wait_that_it_cannot_interrupt(path, monkeypatch):
    class AsOnWindows(queue.SimpleQueue):
        def get(self, timeout=None):
            assert timeout and timeout < 1
            raise KeyboardInterrupt

    monkeypatch.setattr(queue, "SimpleQueue", AsOnWindows)
    futures = []
    with pytest.raises(KeyboardInterrupt):
        batch(path, executor=Stub(futures.append))
    assert futures[0].cancelled()


@pytest.mark.parametrize("system", ["this one", "a mock of Windows"])
def test_one_batch_at_a_time_writes_to_a_file(path, monkeypatch, system):
    held = set()

    def locking(descriptor, mode, length):
        start = os.lseek(descriptor, 0, os.SEEK_CUR)
        assert start > os.fstat(descriptor).st_size  # or nobody could read the rows
        if mode == "free":
            held.remove((start, length))
        elif (start, length) in held:
            raise OSError(errno.EACCES, "Permission denied")
        else:
            held.add((start, length))

    if system != "this one":
        msvcrt = types.SimpleNamespace(locking=locking, LK_NBLCK="take", LK_UNLCK="free")
        monkeypatch.setitem(sys.modules, "fcntl", None)
        monkeypatch.setitem(sys.modules, "msvcrt", msvcrt)
    with open_ledger(path), pytest.raises(noidle.InputError, match="another batch"):
        batch(path)
    batch(path)
    assert len(rows_in(path)) == 1 and not held
