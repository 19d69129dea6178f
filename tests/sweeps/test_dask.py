"""Against a real scheduler and two real workers on loopback, each in a folder of its own."""

import contextlib
import json
import os
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from distributed import Client, Status

from scoopcad.sweeps import cluster, cluster_monitor
from scoopcad.tuning.evaluation import evaluate
from scoopcad.tuning.problem import pose_problem
from scoopcad.tuning.tasks import EvaluationTask
from tests.sweeps.running import QUICK, TWENTY_FOUR, sweep, table, wait_until

pytestmark = pytest.mark.slow

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
# Loaded by each worker. Seed 13 kills it, seed 14 tells its threads, and seed 15 pauses it.
POISON = """
import os, time
import distributed, numba, threadpoolctl
from scoopcad import ScoopError, pipeline

def optimize(request, real=pipeline.optimize):
    if request.design.seed == 14:
        blas = {library["num_threads"] for library in threadpoolctl.threadpool_info()}
        raise ScoopError(f"{numba.config.NUMBA_NUM_THREADS} {blas}")
    if request.design.seed == 15:
        worker = distributed.get_worker()
        worker.loop.add_callback(setattr, worker, "status", distributed.Status.paused)
        time.sleep(6)
    return os._exit(1) if request.design.seed == 13 else real(request)

pipeline.optimize = optimize
"""


@contextlib.contextmanager
def dask(folder, *arguments):
    folder.mkdir()
    # Dask gives up on a task at the first death, and not the fourth, to keep the tests short.
    settings = {"DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "0"}
    settings["DASK_DISTRIBUTED__WORKER__MEMORY__PAUSE"] = "False"  # the tests pause and resume
    with psutil.Popen(
        [sys.executable, "-m", "dask", *map(str, arguments), *LOOPBACK],
        cwd=folder,
        env=os.environ | settings | {"DASK_TEMPORARY_DIRECTORY": str(folder)},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    ) as process:
        try:
            yield
        finally:
            for member in (process, *process.children(recursive=True)):
                with contextlib.suppress(psutil.NoSuchProcess):
                    member.kill()


@contextlib.contextmanager
def scheduler(home):
    file = home / "scheduler.json"
    with dask(home / "scheduler", "scheduler", "--port", 0, "--scheduler-file", file):
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        yield json.loads(file.read_text())["address"]


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    home = tmp_path_factory.mktemp("cluster")
    poison = home / "poison.py"
    poison.write_text(POISON)
    with contextlib.ExitStack() as stack:
        found = stack.enter_context(scheduler(home))
        for name in ("one", "two"):
            stack.enter_context(
                dask(home / name, "worker", found, "--nthreads", 2, "--preload", poison)
            )
        with Client(found, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=300)
        yield found


@pytest.mark.long
def test_dask_gives_the_same_table_and_files_as_local_processes(address, twenty_four, tmp_path):
    result = sweep(*TWENTY_FOUR, "--scheduler", address, "--out", tmp_path)
    assert result.exit_code == 0, result.stderr
    for name in ("sweep.csv", *(f"{row['folder']}/contact.svg" for row in table(twenty_four))):
        assert (tmp_path / name).read_bytes() == (twenty_four / name).read_bytes()


def test_a_drawing_reaches_workers_that_cannot_see_it(address, twenty_four, tmp_path, monkeypatch):
    searched = table(twenty_four)[0]
    monkeypatch.chdir(twenty_four / searched["folder"])
    arguments = ["--contact", "contact.svg", "--no-cad", "--scheduler", address]
    assert sweep(*arguments, "--out", tmp_path).exit_code == 0
    area = float(table(tmp_path)[0]["contact_area_mm2"])
    assert area == pytest.approx(float(searched["contact_area_mm2"]), rel=1e-3)


def test_a_search_gets_the_same_evaluations_as_from_local_processes(address):
    design = pose_problem({"bed": "150x150x150"}, None).start.design
    tasks = {"too long": EvaluationTask(design, ("soft",))}
    with cluster.cluster_runner(address, None) as runner:
        assert dict(runner(tasks, print)) == {"too long": evaluate(tasks["too long"])}


def test_another_version_on_the_cluster_is_refused(address, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "VERSION", "99.0")
    result = sweep(*QUICK, "--scheduler", address, "--out", tmp_path / "sweep")
    assert (result.exit_code, "but this is 99.0" in result.stderr) == (2, True)
    assert not any(tmp_path.iterdir())


def test_designs_on_one_host_divide_its_cores(address, tmp_path):
    def have_cores(count):
        import numba
        import scipy.linalg  # noqa: F401
        import threadpoolctl

        cluster.CPU_COUNT = numba.config.NUMBA_NUM_THREADS = count
        # From a thread that ends, since the first to set OpenBLAS's limit keeps that right.
        with ThreadPoolExecutor(1) as thread:
            thread.submit(threadpoolctl.threadpool_limits, count).result()

    with Client(address, set_as_default=False) as client:
        client.run(have_cores, 12)
        sweep(
            *QUICK,
            "--seed",
            14,
            "--ball-diameter",
            "40..70:10",
            "--scheduler",
            address,
            "--out",
            tmp_path,
        )
        client.run(have_cores, 1)
    assert [row["error"] for row in table(tmp_path)] == ["3 {3}"] * 4


@pytest.fixture
def set_status(address, monkeypatch):
    """Pauses or resumes workers, as Dask's memory monitor does."""

    def set_status(status, workers=None):
        client.run(
            lambda dask_worker: setattr(dask_worker, "status", Status[status]), workers=workers
        )

    monkeypatch.setattr(cluster_monitor, "PAUSE_S", 1.0)
    with Client(address, set_as_default=False) as client:
        yield set_status
        set_status("running")


def test_a_cluster_whose_workers_are_all_paused_says_so(address, set_status, tmp_path, monkeypatch):
    def pause_and_monitor(client, warn):
        set_status("paused")
        wait_until(lambda: not client.sync(client.scheduler.ncores_running))
        return cluster_monitor.ClusterMonitor(client, warn)

    monkeypatch.setattr(cluster_monitor, "REPLACEMENT_S", 0.5)
    monkeypatch.setattr(cluster, "FIRST_WORKER_S", 0.2)
    monkeypatch.setattr(cluster, "ClusterMonitor", pause_and_monitor)
    for status in (1, 2):  # during the first sweep, and so before the second
        result = sweep(*QUICK, "--scheduler", address, "--out", tmp_path)
        assert (result.exit_code, "--memory-limit" in result.stderr) == (status, True)


def test_a_design_that_waits_on_a_paused_worker_goes_to_another(
    address, set_status, tmp_path, monkeypatch
):
    def submit(client, *arguments, real=Client.submit, **options):
        """The first design reaches a worker just as it pauses."""
        monkeypatch.setattr(Client, "submit", real)
        worker = min(client.nthreads())
        client.run(
            lambda dask_worker: setattr(dask_worker.state, "running", False), workers=[worker]
        )
        future = real(client, *arguments, workers=[worker], **options)
        wait_until(lambda: future.key in client.processing([worker])[worker])
        set_status("paused", [worker])
        return future

    monkeypatch.setattr(Client, "submit", submit)
    result = sweep(*QUICK, "--scheduler", address, "--out", tmp_path)
    assert (result.exit_code, result.stderr.count("was paused")) == (0, 1)


def test_a_paused_worker_may_finish_what_it_has_started(address, set_status, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster_monitor, "PAUSE_S", 3.0)
    result = sweep(*QUICK, "--seed", 15, "--scheduler", address, "--out", tmp_path)
    assert (result.exit_code, result.stderr.count("was paused")) == (0, 1)


def test_a_design_that_kills_workers_takes_no_other_with_it(address, tmp_path):
    result = sweep(*QUICK, "--seed", "10..13", "--scheduler", address, "--out", tmp_path)
    assert result.exit_code == 1
    assert [row["status"] for row in table(tmp_path)] == ["ok", "ok", "ok", "failed"]
    assert "4 (seed = 13): its Dask workers kept dying" in result.stderr
    assert "died or left" in result.stderr


def test_a_scheduler_without_workers(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "FIRST_WORKER_S", 0.2)
    with scheduler(tmp_path) as found:
        result = sweep(*QUICK, "--scheduler", found, "--out", tmp_path / "sweep")
    assert (result.exit_code, "has no workers" in result.stderr) == (2, True)


@pytest.mark.parametrize("listens", [False, True])
def test_an_address_at_which_no_scheduler_answers(tmp_path, monkeypatch, listens):
    monkeypatch.setattr(cluster, "CONNECT_S", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        if listens:
            deaf.listen()
        result = sweep("--scheduler", f"127.0.0.1:{deaf.getsockname()[1]}", "--out", tmp_path)
    assert (result.exit_code, "no Dask scheduler answered" in result.stderr) == (2, True)


@pytest.mark.parametrize("text", ["", "127.0.0.1", "http://127.0.0.1:0", "127.0.0.1:99999"])
def test_a_malformed_address(tmp_path, text):
    result = sweep("--scheduler", text, "--out", tmp_path)
    assert (result.exit_code, "is not a Dask address" in result.stderr) == (2, True)


def test_without_the_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.delitem(sys.modules, "scoopcad.sweeps.cluster")
    result = sweep("--scheduler", "", "--out", tmp_path)
    assert (result.exit_code, "scoopcad[dask]" in result.stderr) == (2, True)


def test_another_dask_is_named_and_not_taken_for_a_lost_scheduler(address, tmp_path, monkeypatch):
    def lose(*arguments):
        raise OSError

    monkeypatch.setattr(cluster.distributed, "__version__", "2001.1.0")
    monkeypatch.setattr(cluster, "_results", lose)
    result = sweep(*QUICK, "--scheduler", address, "--out", tmp_path)
    assert (result.exit_code, "but this machine has 2001.1.0" in result.stderr) == (2, True)
    assert "resume" not in result.stderr
