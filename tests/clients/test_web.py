"""gRPC-Web: the Node client, and the origins that are let in."""

import http.client
import json
import os
import signal
import subprocess

import pytest
from pytest import approx
from structures import ROOT, TIP_DEFLECTION, cantilever, long_run

from dovela.v1 import plugin_pb2

PAGE = "http://localhost:5173"


def node(address, model, directory):
    (directory / "model.json").write_text(json.dumps(model))
    command = ["node", ROOT / "target/web/run.js", f"http://{address}", directory / "model.json"]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def ask(address, method, origin):
    """Lists the plugins as a browser would, or makes the preflight of that call."""
    headers = {"origin": origin, "content-type": "application/grpc-web+proto"}
    if method == "OPTIONS":
        headers = {
            "origin": origin,
            "access-control-request-method": "POST",
            "access-control-request-headers": "x-grpc-web",
        }
    connection = http.client.HTTPConnection(address)
    connection.request(method, "/dovela.v1.PluginService/ListPlugins", bytes(5) if method == "POST" else None, headers)
    with connection.getresponse() as response:
        answer = response.headers, response.read()
    connection.close()
    return answer


def is_refused(address, origin):
    answers = [ask(address, method, origin) for method in ("OPTIONS", "POST")]
    return all(
        own["grpc-status"] == "7" and "access-control-allow-origin" not in own and not body for own, body in answers
    )


def test_node_streams_a_run(client, tmp_path):
    process = node(client.address, cantilever(), tmp_path)
    printed, progress = process.communicate()
    assert process.returncode == 0, progress
    assert "static: " in progress
    assert json.loads(printed)["static"]["P"]["B"][2] == approx(-TIP_DEFLECTION)


def test_node_gets_the_diagnostics_and_the_status(client, tmp_path):
    process = node(client.address, cantilever(supports={"Z": "fixed"}), tmp_path)
    printed, errors = process.communicate()
    assert (process.returncode, printed) == (1, "")
    assert errors.startswith("supports.Z") and "[invalid_argument]" in errors


def test_node_sees_progress_before_the_end_and_cancels(serve, tmp_path):
    server = serve()
    process = node(server.address, long_run(), tmp_path)
    assert process.stderr.readline().startswith("shake: ")
    process.send_signal(signal.SIGINT)
    assert "[canceled]" in process.communicate()[1]
    assert "Cancelled" in next(line for line in server.stderr if " ended " in line)


def test_no_page_is_let_in_by_default(client):
    assert is_refused(client.address, PAGE)
    assert is_refused(client.address, f"http://{client.address}")


def test_only_listed_pages_are_let_in(serve):
    address = serve("--web-origin", PAGE, "--web-origin", "HTTPS://Viewer.example:443/").address
    for origin in PAGE, "https://viewer.example":
        preflight, _ = ask(address, "OPTIONS", origin)
        assert (preflight["access-control-allow-origin"], preflight["access-control-allow-headers"]) == (
            origin,
            "x-grpc-web",
        )
        headers, body = ask(address, "POST", origin)
        assert headers["access-control-allow-origin"] == origin
        assert "grpc-status" in headers["access-control-expose-headers"]
        assert plugin_pb2.ListPluginsResponse.FromString(body[5 : 5 + int.from_bytes(body[1:5])]).plugins
    for origin in "http://localhost:5174", "https://localhost:5173", "http://localhost:51730", "null", "":
        assert is_refused(address, origin)


def test_a_flag_overrides_the_variable_which_overrides_the_file(serve, tmp_path):
    origins = file, variable, flag = [f"http://localhost:{port}" for port in (1, 2, 3)]
    (tmp_path / "dovela.toml").write_text(f'web_origins = ["{file}"]')
    variables = os.environ | {"DOVELA_WEB_ORIGINS": f"{PAGE}, {variable}"}
    servers = (
        serve(cwd=tmp_path),
        serve(cwd=tmp_path, env=variables),
        serve("--web-origin", flag, cwd=tmp_path, env=variables),
    )
    for server, allowed in zip(servers, origins, strict=True):
        assert [origin for origin in origins if not is_refused(server.address, origin)] == [allowed]


@pytest.mark.parametrize(
    "origin", ["*", "null", "localhost:5173", "https://*.example", f"{PAGE}/viewer", "http://a:99999"]
)
def test_what_is_no_origin_is_refused(program, origin):
    command = [program, "serve", "--listen", "127.0.0.1:0", "--web-origin", origin]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert done.returncode == 2 and "not an origin" in done.stderr
