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


@pytest.mark.parametrize(("version", "form"), [("R12", "bin"), ("R2000", "bin"), ("R2018", "asc")])
def test_nested_and_mirrored_blocks_lie_where_ezdxf_says(program, tmp_path, version, form):
    drawing = ezdxf.new(version)
    drawing.layers.add("Cañón").freeze()
    inner = drawing.blocks.new("inner", base_point=(1, 2, 0.5))
    inner.add_line((0, 0, 0), (3, 1, 2), dxfattribs={"layer": "Cañón"})
    inner.add_arc((5, 1, 1), 2, 300, 40, dxfattribs={"extrusion": (0, 0, -1)})
    inner.add_polyline2d([(9, 0, 0.4), (11, 3, 0)], format="xyb")
    drawing.blocks.new("outer").add_blockref("inner", (4, 0, 1), dxfattribs={"rotation": 25, "xscale": -1})
    placing = {"rotation": 70, "extrusion": (1, 1, 2), "xscale": 2, "yscale": 2, "zscale": 2}
    outer = drawing.modelspace().add_blockref("outer", (1, 2, 3), dxfattribs=placing)
    drawing.saveas(tmp_path / "a.dxf", fmt=form)
    command = [program, "import", tmp_path / "a.dxf", "-o", tmp_path / "m.json", "--json"]
    assert json.loads(subprocess.run(command, check=True, capture_output=True).stdout)["doubtful"][0]["objects"] == [
        "Cañón"
    ]
    model = json.loads((tmp_path / "m.json").read_text())
    line, arc, polyline = next(outer.virtual_entities()).virtual_entities()
    arcs = [arc, next(polyline.virtual_entities())]
    expected = [[line.dxf.start, line.dxf.end], *(list(own.vertices(own.angles(3))) for own in arcs)]
    for member, points in zip(model["members"].values(), expected, strict=True):
        ours = [model["nodes"][node] for node in member["nodes"]] + [member.get("through")] * (len(points) - 2)
        assert all(min(math.dist(point, own) for own in ours) < 1e-9 for point in points)
