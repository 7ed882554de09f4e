"""The report, in headless Chromium."""

import shutil
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

EXAMPLES = Path(__file__).parents[2] / "examples"
FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
NAME = "</script><u>beam"
BEAM = f"""
title = '{NAME}'
plane = "xz"
nodes = {{ A = [0, 0, 0], B = [6, 0, 0] }}
members = {{ '{NAME}' = {{ nodes = ["A", "B"], section = "IPE 300", material = "S275" }} }}
supports = {{ A = "pinned", B = "pinned" }}
load_cases.G = {{ category = "permanent", member = [{{ member = '{NAME}', direction = "z", q = "-4 kN/m" }}] }}
design = {{ code = "ec3" }}
"""
COLUMN = """
nodes = { A = [0, 0, 0], B = [0, 0, 3] }
materials.rc = { concrete = "C30/37", rebar = "B500S" }
members.post = { nodes = ["A", "B"], section = "post", material = "rc" }
supports.A = "fixed"
load_cases.G = { category = "permanent", nodal = [{ node = "B", fx = "20 kN", fz = "-500 kN" }] }
design.code = "ec2"
[sections.post]
type = "rc_rectangle"
b = 0.4
h = 0.4
bars = [{ layout = "rectangle", ny = 3, nz = 3, d = 0.02, axis_distance = 0.05 }]
"""
# The mean height of the blue pixels, from 0 at the top of the canvas to 1 at its bottom.
BLUE_HEIGHT = """async () => {
  await new Promise(requestAnimationFrame);
  const { width, height } = canvas;
  const pen = new OffscreenCanvas(width, height).getContext("2d");
  pen.drawImage(canvas, 0, 0);
  const pixels = pen.getImageData(0, 0, width, height).data;
  let [count, sum] = [0, 0];
  for (let i = 0; i < pixels.length; i += 4) {
    if (pixels[i + 2] - pixels[i] > 45) [count, sum] = [count + 1, sum + i / pixels.length];
  }
  return sum / count;
}"""


@pytest.fixture(scope="module")
def chromium():
    with sync_playwright() as playwright:
        yield playwright.chromium


@pytest.fixture
def report(program, chromium, tmp_path):
    @contextmanager
    def opened(model, *flags, webgl=True):
        file = tmp_path / "report.html"
        source, text = (model, None) if isinstance(model, Path) else (tmp_path / "model.toml", model)
        if text:
            source.write_text(text)
        subprocess.run([program, "run", source, "--report", file, *flags], check=True, capture_output=True)
        graphics = "--enable-unsafe-swiftshader" if webgl else "--disable-3d-apis"
        path = shutil.which("chromium")
        assert path, "run tests/peers/setup"
        with chromium.launch(executable_path=path, args=[*FLAGS, graphics]) as browser:
            page = browser.new_page(viewport={"width": 1280, "height": 900}, offline=True)
            page.set_default_timeout(120_000)
            errors, requests = [], []
            page.on("console", lambda message: message.type == "error" and errors.append(message.text))
            page.on("pageerror", lambda error: errors.append(str(error)))
            page.on("request", lambda request: requests.append(request.url))
            page.goto(file.as_uri())
            if webgl:
                page.wait_for_selector("canvas[data-drawn]")
            yield page
            assert errors == []
            assert requests == [file.as_uri()]

    return opened


def picture(page):
    return page.evaluate("new Promise(requestAnimationFrame).then(() => canvas.toDataURL())")


@pytest.mark.parametrize(
    ("example", "wanted"),
    [
        ("shed", {"Utilisation", "Loads", "Deformed shape", "Force diagrams"}),
        ("raft", {"Utilisation", "Contours"}),
        ("dome", {"Deformed shape"}),
    ],
)
def test_every_view_draws_something_of_its_own(report, example, wanted):
    with report(EXAMPLES / f"{example}.toml") as page:
        views = page.locator("#view option").all_text_contents()
        assert wanted <= set(views)
        pictures = set()
        for view in views:
            page.select_option("#view", label=view)
            pictures.add(picture(page))
        assert len(pictures) == len(views)


def test_a_click_opens_the_checks_and_a_drag_orbits(report):
    with report(BEAM) as page:
        page.click("canvas")
        expect(page.locator("#picked h3")).to_have_text(NAME)
        expect(page.locator("#picked details[open]")).to_contain_text("EN 1993-1-1")
        assert page.locator("u").count() == 0
        page.click("canvas", position={"x": 300, "y": 20})
        expect(page.locator("#picked h3")).to_have_count(0)
        before = picture(page)
        page.drag_and_drop("canvas", "canvas", target_position={"x": 300, "y": 100})
        assert picture(page) != before
        expect(page.locator("#picked h3")).to_have_count(0)


def test_a_sagging_beam_and_its_moment_are_drawn_below_it(report):
    with report(BEAM) as page:
        for view in ["Deformed shape", "Force diagrams"]:
            page.select_option("#view", label=view)
            assert page.evaluate(BLUE_HEIGHT) > 0.53
        expect(page.locator("#legend")).to_contain_text("Greatest 18 kN·m")


def test_modes_move(report):
    with report(BEAM + 'analyses.modes = { type = "modal", modes = 2 }') as page:
        page.select_option("#view", label="Modes")
        assert len({picture(page) for _ in range(4)}) > 1
        page.uncheck("#animate")
        assert picture(page) == picture(page)


def test_it_prints_with_its_view(report):
    with report(BEAM, "--lang", "es") as page:
        pdf = page.pdf(prefer_css_page_size=True)
        assert pdf.startswith(b"%PDF") and b"/Subtype /Image" in pdf
        page.emulate_media(media="print")
        page.set_viewport_size({"width": 688, "height": 1000})
        assert page.evaluate("document.documentElement.scrollWidth") <= 688


def test_the_demands_on_an_interaction_diagram_are_dots(report):
    with report(COLUMN, webgl=False) as page:
        demands = page.locator(".dotted polyline").last
        expect(demands).to_have_css("stroke", "none")
        expect(demands).to_have_css("marker-start", 'url("#dot")')
        expect(page.locator("marker#dot")).to_have_count(1)


def test_without_webgl_the_checks_still_open(report):
    with report(BEAM, "--lang", "es", webgl=False) as page:
        expect(page.locator("#scene")).to_contain_text("necesita WebGL")
        page.locator("a[data-kind]").first.click()
        expect(page.locator("#picked")).to_contain_text("Cumple")
