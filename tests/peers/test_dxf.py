"""Drawings to and from ezdxf."""

import json
import math
import subprocess

import ezdxf
import pytest
from conftest import ROOT


def test_an_export_passes_an_audit(program, tmp_path):
    subprocess.run([program, "export", ROOT / "examples/flat-slab.toml", "-o", tmp_path / "a.dxf"], check=True)
    drawing = ezdxf.readfile(tmp_path / "a.dxf")
    assert not drawing.audit().has_errors
    assert drawing.units == ezdxf.units.M
    lines = drawing.modelspace().query("LINE")
    assert sum(math.dist(line.dxf.start, line.dxf.end) for line in lines) == pytest.approx(9 * 3.5 + 6.5)
    assert {face.dxf.layer for face in drawing.modelspace().query("3DFACE")} == {"slab 260mm C30-37"}


@pytest.mark.parametrize(("version", "form"), [("R2000", "asc"), ("R2018", "asc"), ("R2018", "bin")])
def test_a_tilted_polyline_lies_where_ezdxf_says(program, tmp_path, version, form):
    drawing = ezdxf.new(version, units=ezdxf.units.M)
    attributes = {"layer": "Cañón IPE 200", "extrusion": (1, 2, 0.5), "elevation": 1.5}
    polyline = drawing.modelspace().add_lwpolyline([(0, 0), (3, 1), (4, 5)], dxfattribs=attributes)
    drawing.saveas(tmp_path / "a.dxf", fmt=form)
    command = [program, "import", tmp_path / "a.dxf", "-o", tmp_path / "m.json"]
    assert "Cañón" in subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout
    nodes = json.loads((tmp_path / "m.json").read_text())["nodes"].values()
    for ours, theirs in zip(nodes, polyline.vertices_in_wcs(), strict=True):
        assert ours == pytest.approx(list(theirs))
