"""Sweeps, here and on a cluster of real processes."""

import os
import re
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from functools import partial
from pathlib import Path

import cloudpickle
import dask
import distributed
import psutil
import pytest
from pytest import approx
from structures import EI, FORCE, ROOT, cantilever

import dovela

# Workers cannot import a test.
cloudpickle.register_pickle_by_value(sys.modules[__name__])


def arm(length):
    return cantilever((length, 0, 0))


def sag(results):
    return -results.analyses["static"].cases["P"].displacements["B"][2]


def sags(lengths):
    return approx([FORCE * length**3 / (3 * EI) for length in lengths])


class Starts:
    """A program that notes each start of a server, and the process that started it."""

    def __init__(self, program, directory):
        self.log, wrapper = directory / "starts", directory / "wrapper"
        self.log.touch()
        wrapper.write_text(f'#!/bin/sh\necho $PPID $$ >>"{self.log}"\nexec "{program}" "$@"\n')
        wrapper.chmod(0o755)
        self.server = partial(dovela.start, wrapper, threads=1)

    def pairs(self):
        return [tuple(map(int, line.split())) for line in self.log.read_text().splitlines()]

    def left(self):
        """Each server leads a session, which its own worker processes share."""
        servers, found = {server for _, server in self.pairs()}, []
        for process in psutil.process_iter():
            with suppress(psutil.Error, ProcessLookupError):
                if os.getsid(process.pid) in servers and process.status() != psutil.STATUS_ZOMBIE:
                    found.append(process)
        return found


@pytest.fixture
def starts(program, tmp_path):
    return Starts(program, tmp_path)


def until(condition):
    """The limit only keeps a failure from hanging."""
    limit = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < limit
        time.sleep(0.02)


@pytest.fixture(scope="module")
def shared_cluster():
    options = {"n_workers": 2, "threads_per_worker": 2, "host": "127.0.0.1", "dashboard_address": None}
    with (
        # The first death of a worker gives up on its rows, which is the harder case for the study.
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        distributed.LocalCluster(processes=True, **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


@pytest.fixture
def cluster(shared_cluster):
    shared_cluster.wait_for_workers(2)
    return shared_cluster


@pytest.fixture(params=["here", "dask"])
def place(request):
    return request.getfixturevalue("cluster") if request.param == "dask" else None


def test_a_grid():
    assert dovela.grid(a=[1, 2], b=iter("xy")) == [{"a": a, "b": b} for a in (1, 2) for b in "xy"]
    with pytest.raises(TypeError, match="section"):
        dovela.grid(section="IPE 200")


def test_a_row_fails_alone(place, starts):
    def build(row):
        return cantilever(supports={"A": "pinned"}) if row == "loose" else arm(row + 0)

    def keep(results):
        return results.designs["absent"] if sag(results) > 1 else sag(results)

    rows = [3, 0, "loose", 1, None, 100, 2, 3]
    outcomes = dovela.study(build, iter(rows), keep, dask=place, server=starts.server)
    assert [own.parameters for own in outcomes] == rows
    assert [own.value for own in outcomes if own.error is None] == sags([3, 1, 2, 3])
    errors = {own.parameters: type(own.error) for own in outcomes if own.error}
    assert errors == {0: dovela.InputError, "loose": dovela.AnalysisError, None: TypeError, 100: KeyError}
    with pytest.raises(dovela.AnalysisError) as caught:
        _ = outcomes[2].value
    assert caught.value.diagnostics[0].reason == outcomes[2].diagnostics[0].reason == "mechanism"
    assert outcomes[0].version and outcomes[0].plugins
    until(lambda: not starts.left())


def test_warnings_reach_the_caller_once(place, starts):
    def build(modulus):
        return cantilever(materials={"steel": {"e": modulus, "density": 0}})

    with pytest.warns(dovela.ModelWarning) as issued:
        outcomes = dovela.study(build, [2e5, 2e11, 2e5], lambda results: results, dask=place, server=starts.server)
    assert sum("in 2 of 3 rows: materials.steel.e" in str(own.message) for own in issued) == 1
    assert sag(outcomes[0].value) / sag(outcomes[1].value) == approx(1e6)


def test_no_server_starts_until_a_model_needs_one(place, starts):
    assert dovela.study(arm, [], sag, dask=place, server=starts.server) == []
    (outcome,) = dovela.study(arm, [float("nan")], sag, dask=place, server=starts.server)
    assert isinstance(outcome.error, dovela.InputError) and starts.pairs() == []


def test_a_server_that_dies_is_started_again(place, starts, tmp_path):
    def build(length):
        if length == 12:
            until((tmp_path / f"served-{os.getpid()}").exists)
            (tmp_path / "killer").write_text(str(os.getpid()))
            os.kill(dict(starts.pairs())[os.getpid()], signal.SIGKILL)
        return arm(length)

    def keep(results):
        (tmp_path / f"served-{os.getpid()}").touch()
        return sag(results)

    lengths = range(1, 21)
    assert [own.value for own in dovela.study(build, lengths, keep, dask=place, server=starts.server)] == sags(lengths)
    assert [parent for parent, _ in starts.pairs()].count(int((tmp_path / "killer").read_text())) == 2
    until(lambda: not starts.left())


def test_an_interrupt_stops_the_server(starts):
    def keep(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        dovela.study(arm, [1, 2], keep, server=starts.server)
    assert len(starts.pairs()) == 1
    until(lambda: not starts.left())


def test_a_worker_is_killed_midway(cluster, starts, tmp_path):
    lengths, killed = [1 + index / 20 for index in range(120)], tmp_path / "killed"
    workers = set(cluster.run(os.getpid).values())

    def keep(results):
        # Neither worker may finish the study before the other has its server.
        until(lambda: len(starts.pairs()) >= 2)
        if sag(results) == approx(FORCE * lengths[60] ** 3 / (3 * EI)) and not killed.exists():
            killed.write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)
        return sag(results), os.getpid()

    outcomes = dovela.study(arm, lengths, keep, dask=cluster, server=starts.server)
    assert [own.value[0] for own in outcomes] == sags(lengths)
    assert int(killed.read_text()) in workers - {outcomes[60].value[1]}
    assert sorted(parent for parent, _ in starts.pairs()) == sorted(workers | {own.value[1] for own in outcomes})
    until(lambda: not starts.left())


def test_a_row_that_always_kills_its_worker_fails_alone(cluster, starts):
    def build(length):
        return os.kill(os.getpid(), signal.SIGKILL) if length == 2 else arm(length)

    outcomes = dovela.study(build, range(1, 9), sag, dask=cluster, server=starts.server)
    assert isinstance(outcomes.pop(1).error, distributed.KilledWorker)
    assert [own.value for own in outcomes] == sags([1, *range(3, 9)])
    until(lambda: not starts.left())


def test_what_cannot_travel_fails_its_row(cluster, starts):
    class Awkward(Exception):
        def __init__(self, first, second):
            super().__init__(f"{first} and {second}")

    def build(length):
        if length == 1:
            raise Awkward("this", "that")
        return arm(length)

    def keep(results):
        return threading.Lock() if sag(results) > 1 else sag(results)

    raised, kept, sound = dovela.study(build, [1, 100, 2], keep, dask=cluster, server=starts.server)
    assert "this and that" in str(raised.error) and "cannot be pickled" in str(kept.error)
    assert [sound.value] == sags([2])


def test_servers_stop_when_their_script_is_killed(cluster, starts):
    def set_idle_time(seconds):
        from dovela import _dask

        before, _dask.IDLE_TIME = _dask.IDLE_TIME, seconds
        return before

    script = f"""
import distributed, dovela, functools
dask = distributed.Client({cluster.scheduler.address!r})
server = functools.partial(dovela.start, {str(starts.server.args[0])!r})
dovela.study(lambda _: {cantilever()!r}, range(1000), lambda _: 0, dask=dask, server=server)
"""
    usual = max(cluster.run(set_idle_time, 0.5).values())
    variables = os.environ | {"PYTHONPATH": str(Path(dovela.__file__).parents[1])}
    with subprocess.Popen([sys.executable, "-c", script], env=variables) as process:
        try:
            until(starts.left)
        finally:
            process.kill()
    assert process.returncode == -signal.SIGKILL
    until(lambda: not any(cluster.processing().values()) and not starts.left())
    cluster.run(set_idle_time, usual)


def test_dask_is_imported_only_when_used(python):
    script = "import sys, dovela; dovela.study(dict, [{}], id); print({'dask', 'cloudpickle'} & set(sys.modules))"
    assert python("-c", script).stdout == "set()\n"


def test_the_example_finds_the_lightest_beams(python):
    done = python(ROOT / "examples/python/lightest_beam.py")
    assert done.returncode == 0, done.stderr
    found = {int(span): (name, float(used)) for span, name, used in re.findall(r"(\d) m: (.+) at (.+)", done.stdout)}
    # Deflection governs: 5 q L⁴ / 384 E I against L / 300, with I from the section tables, in cm⁴.
    inertias = {120: 318, 140: 541, 160: 869, 180: 1317, 200: 1943, 220: 2772, 240: 3892, 270: 5790}
    for span in 3, 4, 5, 6:
        needed = 300 * 5 * 10e3 * span**3 / (384 * 210e9) * 1e8
        depth = min(depth for depth, inertia in inertias.items() if inertia >= needed)
        assert found[span] == (f"IPE {depth}", approx(needed / inertias[depth], abs=0.01))
