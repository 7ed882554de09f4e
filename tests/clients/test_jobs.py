"""Stored jobs, and the limits of a server."""

import json
import threading
from itertools import islice
from math import sqrt

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from structures import (
    FORCE,
    STIFFNESS,
    TIP_DEFLECTION,
    cantilever,
    long_run,
    oscillator,
    typed_cantilever,
)

import dovela
from dovela import _upload
from dovela.v1 import jobs_pb2

MASS = 1000
OMEGA = sqrt(STIFFNESS / MASS)


@pytest.fixture(scope="module")
def office(program, tmp_path_factory):
    with dovela.start(program, data=tmp_path_factory.mktemp("jobs")) as client:
        yield client


def tip(results, case="P"):
    return results.analyses["static"].cases[case].displacements["B"][2]


def shaken(steps):
    """The ground takes a steady acceleration of 1."""
    shake = {"type": "time_history", "damping": 0, "watch": ["B"], "excitations": [{"record": "r", "ground": "x"}]}
    shake |= {"duration": steps / 1000, "time_step": 0.001}
    return oscillator(MASS, records={"r": {"times": [0, 1000], "values": [1, 1]}}, analyses={"shake": shake})


def slowed(model):
    """Arms with no mass on the fixed node cost the server time, and change nothing."""
    for index in range(200):
        model["nodes"][f"n{index}"] = [index + 1, 0, 0]
        model["members"][f"m{index}"] = {"nodes": ["A", f"n{index}"], "section": "bar", "material": "steel"}
    return model


def test_a_job_from_submission_to_deletion(office):
    job = office.submit(cantilever(), key="life")
    assert (job.key, job.state, job.end_time, job.error) == ("life", "queued", None, None)
    assert tip(job.results()) == approx(-TIP_DEFLECTION)
    for own in job, office.job(job.id):
        assert (own.state, own.attempts, own.progress.analysis) == ("completed", 1, "static")
        assert own.submit_time <= own.start_time <= own.end_time
    job.cancel()
    assert job.state == "completed"
    job.delete()
    for call in job.results, job.delete, lambda: list(job.watch()), lambda: office.job(job.id):
        with pytest.raises(dovela.NotFound):
            call()
    assert office.submit(cantilever(), key="life").id != job.id


def test_a_key_makes_a_retry_safe(office):
    job = office.submit(cantilever(), key="once")
    assert office.submit(cantilever(), key="once").id == job.id
    with pytest.raises(dovela.InputError, match=job.id):
        office.submit(cantilever(), key="once", mesh=True)


def test_a_job_fails_as_its_run_would(office):
    bad = office.submit(cantilever(supports={"Z": "fixed"}))
    assert "unknown_name" in [event.diagnostic.reason for event in bad.watch() if event.diagnostic]
    assert bad.state == "failed" and "Z" in bad.error
    with pytest.raises(dovela.InputError, match="supports"):
        bad.results()
    with pytest.raises(dovela.AnalysisError) as caught:
        office.submit(cantilever(supports={"A": "pinned"})).results()
    assert caught.value.diagnostics[0].reason == "mechanism" and not caught.value.results.completed


def test_a_job_issues_its_warnings(office):
    with pytest.warns(
        dovela.ModelWarning,
    ) as issued:
        office.submit(cantilever(materials={"steel": {"e": 210_000}})).results()
    assert "materials.steel.e" in str(issued[0].message) and issued[0].filename == __file__


def test_results_are_filtered(office):
    loads = {name: {"nodal": [{"node": "B", "fz": -times * FORCE}]} for name, times in {"P": 1, "twice": 2}.items()}
    analyses = {"static": {"type": "linear"}, "other": {"type": "linear"}}
    job = office.submit(cantilever(load_cases=loads, analyses=analyses))
    assert list(job.results().analyses) == ["static", "other"]
    results = job.results(analyses="static", cases=["twice"], objects="B")
    assert (list(results.analyses), list(results.analyses["static"].cases)) == (["static"], ["twice"])
    case = results.analyses["static"].cases["twice"]
    assert (case.displacements.nodes, case.members) == (("B",), {})
    assert tip(results, "twice") == approx(-2 * TIP_DEFLECTION)
    for kind in "analyses", "cases", "objects":
        with pytest.raises(dovela.NotFound, match="absent"):
            job.results(**{kind: "absent"})


def test_listing_follows_pages(office):
    # A page holds 100.
    jobs = [office.submit({"nodes": 0} if index % 50 == 0 else cantilever()) for index in range(105)][::-1]
    ids = [job.wait().id for job in jobs]
    assert [job.id for job in islice(office.jobs(), len(ids))] == ids
    assert [job.id for job in office.jobs(states="failed") if job.id in ids] == ids[4::50]
    with pytest.raises(dovela.InputError, match="done"):
        office.jobs(states=["done"])


def test_waiting_runs_out_and_cancelling_ends_the_job(office):
    job = office.submit(long_run())
    with pytest.raises(TimeoutError):
        job.wait(0.05)
    with pytest.raises(dovela.ServerError, match="cancel it first"):
        job.delete()
    office.job(job.id).cancel()
    assert job.wait(0).state == "cancelled"
    with pytest.raises(dovela.Cancelled):
        job.results()


def test_watching_from_any_event(office):
    job = office.submit(shaken(20))
    events = list(job.watch())
    assert [own.progress.time for own in events if own.progress.watched] == approx(np.arange(1, 21) / 1000)
    sequences = [own.sequence for own in events]
    for index in 0, 7, len(events) - 1:
        assert [own.sequence for own in job.watch(after=sequences[index])] == sequences[index + 1 :]
    for after in -1, job.event_count + 1:
        with pytest.raises(dovela.InputError):
            list(job.watch(after=after))


def test_a_watch_goes_on_through_a_kill_of_the_server(serve, tmp_path):
    steps = 800
    server = serve("--data", tmp_path)
    # It comes back while the watch is trying to reach it.
    again = threading.Thread(target=serve, args=("--data", tmp_path), kwargs={"listen": server.address})
    with dovela.connect(server.address) as client:
        job, events = client.submit(slowed(shaken(steps))), []
        for event in job.watch():
            events.append(event)
            if event.progress and event.progress.time > 0 and server.poll() is None:
                server.kill()
                server.wait()
                again.start()
        again.join()
        assert (job.state, job.attempts) == ("completed", 2)
        assert [own.sequence for own in events] == [own.sequence for own in job.watch()]
        history = job.results().analyses["shake"].history

    (restart,) = [index for index, own in enumerate(events) if own.restarted]
    before, after = (
        [own.progress.time for own in part if own.progress.watched]
        for part in (events[:restart], events[restart + 1 :])
    )
    assert_allclose(history.times, np.arange(1, steps + 1) / 1000)
    assert after == list(history.times) and before == after[: len(before)]
    assert_allclose(history.watched["B"][:, 0], -(1 - np.cos(OMEGA * history.times)) / OMEGA**2, atol=1e-9)


def test_patience_with_a_server_that_stays_away_runs_out(serve, tmp_path):
    server = serve("--data", tmp_path)
    with dovela.connect(server.address, patience=0.3) as client:
        job = client.submit(long_run())
        server.kill()
        server.wait()
        for call in job.results, job.cancel, lambda: list(job.watch()), lambda: client.submit(cantilever()):
            with pytest.raises(dovela.Unavailable):
                call()
        with pytest.raises(TimeoutError):
            job.wait(0.05)


def large_document():
    """The model is at both ends of its text, and the record's last line is what shakes it."""
    model = shaken(100) | {"records": {"r": {"file": "r.csv", "unit": "m/s2"}}}
    text = json.dumps(model).replace(",", "," + " " * (5 << 20), 1)
    record = b"0,1\n" + b"".join(b"%.6f,1.000000000000\n" % (step / 1e4) for step in range(1, 200_000))
    return dovela.Model.from_bytes("large.json", text.encode(), attachments={"r.csv": record})


def large_message():
    model = typed_cantilever(title="large")
    for index in range(200):
        case = model.load_cases.add(id=f"P{index}")
        for _ in range(1600):
            case.nodal.add(nodes=["B"], fz=-(index + 1) * FORCE / 1600)
    return dovela.Model(model)


@pytest.mark.filterwarnings("ignore::dovela.ModelWarning")
@pytest.mark.parametrize("make", [large_document, large_message])
def test_a_large_model_goes_in_parts_and_arrives_whole(office, make):
    model = make()
    assert model._request.ByteSize() > 4 << 20
    assert max(part.ByteSize() for part in _upload.parts(model._request, "")) < 2 << 20
    job = office.submit(model, key=make.__name__)
    # The server gives a key's job only for the very same request.
    whole = jobs_pb2.SubmitJobRequest(run=model._request, key=job.key)
    assert office._call("JobService/SubmitJob", whole, jobs_pb2.SubmitJobResponse).job.id == job.id
    if make is large_message:
        results = job.results()
        assert [tip(results, f"P{index}") for index in range(200)] == approx(-TIP_DEFLECTION * np.arange(1, 201))
    else:
        history = job.results().analyses["shake"].history
        assert history.watched["B"][-1, 0] == approx(-(1 - np.cos(OMEGA * 0.1)) / OMEGA**2)


def test_a_server_with_no_data_keeps_no_jobs(client):
    with pytest.raises(dovela.ServerError, match="--data"):
        client.submit(cantilever())


@pytest.mark.parametrize(
    ("flag", "limit", "error"),
    [("--time-limit", "0.2 s", dovela.DeadlineExceeded), ("--result-limit", "10 KiB", dovela.ResourceExhausted)],
)
def test_a_limit_has_its_exception(serve, tmp_path, flag, limit, error):
    with dovela.connect(serve("--data", tmp_path, flag, limit).address) as client:
        job = client.submit(long_run())
        with pytest.raises(error, match=flag.removeprefix("--").replace("-", "_")):
            job.results()
        assert job.state == "failed"


def test_a_full_queue_refuses(serve, tmp_path):
    with dovela.connect(serve("--data", tmp_path, "--workers", "1", "--queue-limit", "0").address) as client:
        job = client.submit(long_run(), key="first")
        with pytest.raises(dovela.ResourceExhausted, match="queue"):
            client.submit(cantilever())
        assert client.submit(long_run(), key="first").id == job.id
