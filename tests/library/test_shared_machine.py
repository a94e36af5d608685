"""Threads, limits and progress bars are conveniences: when one fails, the result still arrives."""

import io
import os
import subprocess
import sys
import threading

import numpy as np
import pytest

import rcwlib as rcw
from rcwlib import _runtime
from rcwlib._runtime import cgroups, progress, threads
from rcwlib.kernels import sampling
from rcwlib.simulation import _jobs

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and pipes")
SWEEP, KEYS, HITS = rcw.LRU([1, 2, 3]), list("abacab"), [0, 2, 3]


@pytest.fixture
def started(monkeypatch):
    """The threads that the library starts."""
    threads, start = [], threading.Thread.start
    monkeypatch.setattr(threading.Thread, "start", lambda self: (threads.append(self), start(self)))
    return threads


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """A machine of 96 cores. The result writes the files of this process's control groups."""
    monkeypatch.setattr(os, "cpu_count", lambda: 96)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(96)), raising=False)
    monkeypatch.setattr(cgroups, "MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(cgroups, "GROUPS", tmp_path)

    def write(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text + "\n", "utf-8")

    return write


def test_a_job_that_is_allowed_one_core_starts_one_thread(machine, started, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {7})
    assert rcw.replay(SWEEP, KEYS).hits.tolist() == HITS
    assert len(started) == 1


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({}, 96),
        ({"membership": "0::/", "cpu.max": "max 100000"}, 96),
        ({"membership": "0::/", "cpu.max": "150000 100000"}, 2),
        ({"membership": "0::/a/b", "a/cpu.max": "50000 100000", "a/b/cpu.max": "max 100000"}, 1),
        ({"membership": "0::/a", "other/cpu.max": "100000 100000"}, 96),
        (
            {
                "membership": "5:memory:/job\n3:cpu,cpuacct:/job",
                "cpu,cpuacct/job/cpu.cfs_quota_us": "400000",
                "cpu,cpuacct/job/cpu.cfs_period_us": "100000",
                "cpu,cpuacct/cpu.cfs_quota_us": "-1",
                "cpu,cpuacct/cpu.cfs_period_us": "100000",
            },
            4,
        ),
    ],
)
def test_a_containers_share_of_the_cores_is_seen(machine, files, cores):
    machine(files)
    assert _runtime.cores() == cores


def test_a_containers_memory_limits_the_threads_and_a_refusal_names_them(machine, started):
    machine({"membership": "0::/", "memory.max": str(10**8)})
    trace = rcw.Trace(np.arange(2_500_000, dtype=np.int64))  # 60 MB for each cache
    started.clear()
    assert rcw.replay(rcw.LRU([1, 2], k=2), trace).hits.tolist() == [0, 0]
    assert len(started) == 1
    with pytest.raises(MemoryError, match=r"with threads=6 needs about 0\.4 GB .* 0\.1 GB"):
        rcw.replay(rcw.LRU(range(1, 7), k=2), trace, threads=6)


@pytest.mark.parametrize("allowed", [0, 1])
def test_a_limit_on_threads_changes_no_result(allowed, monkeypatch):
    room, start = iter(range(allowed)), threading.Thread.start

    def start_if_allowed(thread):
        if next(room, None) is None:
            raise RuntimeError("can't start new thread")
        start(thread)

    monkeypatch.setattr(threading.Thread, "start", start_if_allowed)
    assert rcw.replay(SWEEP, KEYS, threads=3).hits.tolist() == HITS


def test_an_error_in_one_task_ends_the_others_and_is_the_one_raised(started):
    running = threading.Event()

    def endless():
        running.set()
        while True:
            threads.stop_if_abandoned()

    def failing():
        running.wait()
        raise KeyError("the cause")

    with pytest.raises(KeyError, match="the cause"):
        threads.run_all([endless, failing, endless], threads=2)
    assert len(started) == 2 and not any(thread.is_alive() for thread in started)


@pytest.mark.parametrize("mean", [0.0, 0.3, 3.0, 6.5, 50.0])
def test_counting_arrivals_in_blocks_gives_the_same_draws(mean, monkeypatch):
    monkeypatch.setattr(_jobs, "BLOCK", 3)
    seed = np.uint64(12345)
    for n in range(20):
        with np.errstate(over="ignore"):
            own = np.uint64(sampling.uniform(seed, n) * 2.0**53)
            gaps = [-np.log1p(-sampling.uniform(own, i)) for i in range(100)]
        assert _jobs.poisson_count(mean, seed, n) == (np.cumsum(gaps) < mean).sum()


@posix_only
@pytest.mark.slow
def test_ctrl_c_stops_a_plan_with_a_trillion_requests_a_day(python):
    script = """
        import signal
        import rcwlib as rcw

        pop, quiet = rcw.Zipf(100), rcw.RateProfile.from_counts([100, 300])
        plan = rcw.optimize(pop, quiet, 0.2, 10)
        rcw.simulate_plan(plan, pop, quiet, days=2)
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        signal.setitimer(signal.ITIMER_REAL, 0.5)
        try:
            rcw.simulate_plan(plan, pop, rcw.RateProfile.from_counts([1e12, 1e12]), days=2)
        except KeyboardInterrupt:
            print("stopped")
    """
    assert python(script) == "stopped"  # counting them all would take hours


@posix_only
@pytest.mark.slow
def test_forked_children_and_a_thread_that_outlives_the_script_get_results(python):
    script = """
        import multiprocessing, threading, time
        import rcwlib as rcw
        from numba.core.compiler_lock import global_compiler_lock

        def hits(cache):
            return rcw.replay(cache, list("abacab")).hits.tolist()

        def compile_slowly():
            with global_compiler_lock:
                compiling.set()
                time.sleep(0.5)

        def outlive():
            threading.main_thread().join()
            print(hits(rcw.LRU([1, 2, 3])), rcw.Popularity([0, 1]).sample(2).tolist())

        hits(rcw.LRU([1, 2]))
        compiling = threading.Event()
        threading.Thread(target=compile_slowly).start()
        compiling.wait()
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map_async(hits, [rcw.FIFO([2, 3]), rcw.LRU([2, 3])]).get(120))
        threading.Thread(target=outlive).start()
    """
    assert python(script).splitlines() == ["[[1, 3], [2, 3]]", "[0, 2, 3] [1, 1]"]


BROKEN_STDERR = """
import os, sys
import rcwlib as rcw
from rcwlib._runtime import progress

progress.DELAY = progress.REDRAW = progress.TINY = 0
def replay():
    print(rcw.replay(rcw.LRU([2, 3]), list("abacab"), threads=2).hits.sum())

reader, writer = os.pipe()
os.dup2(writer, 2)
os.set_blocking(2, False)
try:
    while True:
        os.write(2, b"x" * 4096)
except BlockingIOError:
    os.set_blocking(2, True)
replay()  # a full pipe that nobody reads
os.close(reader)
replay()  # a broken pipe
os.close(2)
replay()
sys.stderr = None
replay()
sys.stderr = sys.__stderr__
if os.path.exists("/dev/full"):
    os.dup2(os.open("/dev/full", os.O_WRONLY), 2)
replay()
"""


@posix_only
@pytest.mark.slow
def test_a_broken_stderr_costs_neither_the_result_nor_the_exit_status():
    command, environment = [sys.executable, "-c", BROKEN_STDERR], os.environ | {"RCW_PROGRESS": "1"}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=200)
    assert (done.returncode, done.stdout.split()) == (0, ["5"] * 5)


def test_a_bar_appears_only_in_a_long_run_and_is_erased(monkeypatch):
    monkeypatch.delenv("RCW_PROGRESS")
    monkeypatch.setattr(sys, "stderr", io.StringIO())
    monkeypatch.setattr(progress, "DELAY", 0)
    rcw.replay(SWEEP, KEYS)  # a few requests, however long they take to compile
    monkeypatch.setattr(progress, "TINY", 0)
    monkeypatch.setattr(progress, "DELAY", 1e9)
    rcw.replay(SWEEP, KEYS)
    assert sys.stderr.getvalue() == ""
    monkeypatch.setattr(progress, "DELAY", 0)
    monkeypatch.setattr(progress, "REDRAW", 0)
    rcw.replay(SWEEP, KEYS)
    *_, last, blank, end = sys.stderr.getvalue().split("\r")
    assert last.startswith("100%") and "requests" in last
    assert (blank, end) == (" " * len(last), "")
    sys.stderr.close()
    assert rcw.replay(SWEEP, KEYS).hits.tolist() == HITS
