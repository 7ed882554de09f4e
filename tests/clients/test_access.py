"""TLS and tokens."""

import json
import subprocess
import traceback

import pytest
from pytest import approx
from structures import TIP_DEFLECTION, cantilever

import dovela
from dovela._connection import is_loopback

OFFICE, GUEST = "office-0123456789abcdef", "guest-0123456789abcdef"


def certificate(directory, name):
    command = f"openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN={name}"
    command += " -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=critical,CA:FALSE"
    command += f" -keyout {name}.key -out {name}.pem"
    subprocess.run(command.split(), cwd=directory, check=True, capture_output=True)
    return directory / f"{name}.pem"


@pytest.fixture
def ca(tmp_path):
    return certificate(tmp_path, "server")


@pytest.fixture
def url(serve, ca, tmp_path):
    tokens = tmp_path / "tokens.toml"
    tokens.write_text(f'office = {{ token = "{OFFICE}", operator = true }}\nguest = {{ token = "{GUEST}" }}\n')
    tls = ["--tls-certificate", ca, "--tls-key", ca.with_suffix(".key")]
    return "https://" + serve(*tls, "--tokens", tokens, "--data", tmp_path / "data").address


def test_a_token_has_its_own_jobs_and_rights(url, ca):
    with dovela.connect(url, token=OFFICE, ca=ca) as office, dovela.connect(url, token=GUEST, ca=ca) as guest:
        # It is large enough to go by an upload.
        job = office.submit(dovela.Model.from_bytes("arm.json", json.dumps(cantilever()).encode() + b" " * (2 << 20)))
        for results in job.results(), guest.run(cantilever()).results():
            assert results.analyses["static"].cases["P"].displacements["B"][2] == approx(-TIP_DEFLECTION)
        assert ([own.id for own in office.jobs()], list(guest.jobs())) == ([job.id], [])
        with pytest.raises(dovela.NotFound):
            guest.job(job.id)
        assert office.reload_plugins() == results.plugins
        with pytest.raises(dovela.AccessDenied, match="PERMISSION_DENIED"):
            guest.reload_plugins()
        assert OFFICE not in repr([office, vars(office), job, vars(job)])


def test_the_variables_of_the_command_line_yield_to_arguments(url, ca, monkeypatch):
    for name, value in {"SERVER": url, "TOKEN": f"{GUEST}\n", "CA": str(ca)}.items():
        monkeypatch.setenv(f"DOVELA_{name}", value)
    with dovela.connect() as guest, dovela.connect(token=OFFICE) as office:
        job = guest.submit(cantilever())
        assert ([own.id for own in guest.jobs()], list(office.jobs())) == ([job.id], [])


def test_a_token_that_is_refused_is_not_repeated(url, ca):
    secret = "unknown-0123456789"
    refusals = {"": dovela.AccessDenied, secret: dovela.AccessDenied, f"{secret}\né": dovela.InputError}
    for token, error in refusals.items():
        with pytest.raises(error, match="token") as caught:
            dovela.connect(url, token=token, ca=ca)
        assert secret not in "".join(traceback.format_exception(caught.value))


def test_only_a_trusted_certificate_is_accepted(url, ca, tmp_path):
    for other in certificate(tmp_path, "other"), None:
        with pytest.raises(dovela.Unavailable, match="(?i)certificate"):
            dovela.connect(url, token=OFFICE, ca=other, timeout=1.5)
    with pytest.raises(dovela.InputError, match="no PEM certificate"):
        dovela.connect(url, ca=ca.with_suffix(".key"))
    with pytest.raises(dovela.InputError, match="https://"):
        dovela.connect(url.removeprefix("https://"), token=OFFICE, ca=ca)
    with pytest.raises(dovela.InputError, match="htps"):
        dovela.connect(url.replace("https", "htps"), token=OFFICE)


def test_what_counts_as_loopback():
    assert all(map(is_loopback, ["127.0.0.1:1", "127.0.0.2:1", "localhost:1", "[::1]:1"]))
    assert not any(map(is_loopback, ["192.0.2.1:1", "localhost.example:1", "127.0.0.1.example:1"]))


def test_a_local_server_may_log_as_json(program, monkeypatch):
    monkeypatch.setenv("DOVELA_LOG_FORMAT", "json")
    with dovela.start(program) as client:
        assert client.validate(cantilever()).valid
