"""Exports, as IfcOpenShell reads and validates them; and profiles, as it draws them."""

import json
import subprocess

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.unit
import ifcopenshell.validate
import numpy as np
import pytest
from conftest import ROOT

EVERYTHING = "tests/fixtures/ifc/everything.toml"
KEPT = "tests/fixtures/ifc/kept.toml"


@pytest.fixture
def export(program, tmp_path):
    def run(model):
        path = tmp_path / "model.ifc"
        done = subprocess.run([program, "export", ROOT / model, "-o", path], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return str(path)

    return run


@pytest.mark.parametrize("model", [EVERYTHING, "examples/portal.toml", "examples/raft.toml", KEPT])
def test_an_export_obeys_the_schema_and_its_rules(export, model):
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(export(model), log, express_rules=True)
    assert log.statements == []


def test_another_reader_finds_the_same_model(export):
    file = ifcopenshell.open(export(EVERYTHING))
    members = {member.Name: member for member in file.by_type("IfcStructuralCurveMember")}
    assert ifcopenshell.util.unit.calculate_unit_scale(file) == 1
    assert file.by_type("IfcProject")[0].Name == "Añejo 'hall' \\ 橋 🏗"
    assert members["post"].GlobalId == "1Dovela0Keeps0This0Id$"
    assert members["post"].Axis.DirectionRatios == pytest.approx((-(3**0.5) / 2, -0.5, 0))
    assert members["pilar ñ"].PredefinedType == "RIGID_JOINED_MEMBER"

    end = next(own for own in members["rafter"].ConnectedBy if own.RelatedStructuralConnection.Name == "C")
    assert end.AppliedCondition.RotationalStiffnessY.wrappedValue is False
    assert end.ConnectionConstraint.PointOnRelatingElement.VertexGeometry.Coordinates == pytest.approx((5.8, 1, 4.6))

    ultimate = next(group for group in file.by_type("IfcStructuralLoadGroup") if group.Name == "ULS")
    assert {own.RelatedObjects[0].Name: own.Factor for own in ultimate.IsGroupedBy} == {"G": 1.35, "T": -0.9}


PROFILES = {
    "C": {"Depth": 1.0, "Width": 0.5, "WallThickness": 0.05, "Girth": 0.2},
    "Z": {"Depth": 1.0, "FlangeWidth": 0.5, "WebThickness": 0.05, "FlangeThickness": 0.08},
    "L": {"Depth": 1.0, "Width": 0.6, "Thickness": 0.1},
    "U": {"Depth": 1.0, "FlangeWidth": 0.5, "WebThickness": 0.05, "FlangeThickness": 0.08},
    "T": {"Depth": 1.0, "FlangeWidth": 0.5, "WebThickness": 0.05, "FlangeThickness": 0.08},
}


def drawn(file, profile):
    """The triangles of a profile, from the foot of its extrusion."""
    solid = file.createIfcExtrudedAreaSolid(profile, None, file.createIfcDirection((0.0, 0.0, 1.0)), 1.0)
    mesh = ifcopenshell.geom.create_shape(ifcopenshell.geom.settings(), solid)
    triangles = np.reshape(mesh.verts, (-1, 3))[np.reshape(mesh.faces, (-1, 3))]
    return triangles[np.abs(triangles[:, :, 2]).max(axis=1) < 1e-9][:, :, :2]


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize("turn", [0.0, 0.5])
@pytest.mark.parametrize("letter", PROFILES)
def test_a_profile_bends_as_its_drawing_does(program, tmp_path, letter, turn, mirrored):
    text = (ROOT / "tests/fixtures/ifc/cantilever.ifc").read_text()
    # IfcOpenShell needs a whole header.
    header = "FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');"
    file = ifcopenshell.file.from_string(text.replace("FILE_DESCRIPTION($,'2;1');", header))
    axis = file.createIfcDirection((float(np.cos(turn)), float(np.sin(turn))))
    position = file.createIfcAxis2Placement2D(file.createIfcCartesianPoint((0.0, 0.0)), axis)
    profile = file.create_entity(f"Ifc{letter}ShapeProfileDef", "AREA", "own", position, **PROFILES[letter])
    triangles = drawn(file, profile) * (-1 if mirrored else 1, 1)
    if letter == "Z":
        # IfcOpenShell measures its flange from the middle of the web, and Dovela from the far face.
        profile.FlangeWidth += profile.WebThickness / 2
    file.by_id(55).Profile = file.createIfcMirroredProfileDef("AREA", "image", profile) if mirrored else profile
    file.write(tmp_path / "a.ifc")
    done = subprocess.run([program, "run", tmp_path / "a.ifc", "--json"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr

    areas = np.abs(np.linalg.det(triangles[:, 1:] - triangles[:, :1])) / 2
    # The middles of the sides integrate a quadratic exactly.
    middles = (triangles + np.roll(triangles, 1, axis=1)) / 2 - areas @ triangles.mean(axis=1) / areas.sum()
    moments = np.einsum("t,tpi,tpj->ij", areas / 3, middles, middles)
    q, start, length = 2 * 4448.222 / 0.3048, 4 * 0.3048, 10 * 0.3048
    sag = q * (3 * length**4 - 4 * start**3 * length + start**4) / (24 * 4000 * 6.894757e6)
    y, z = np.linalg.solve(moments, [0, -sag])
    tip = json.loads(done.stdout)["analyses"]["static"]["cases"]["Q"]["displacements"]["N1"]
    # The member runs along Y, so its y is -X.
    assert [-tip[0], tip[2]] == pytest.approx([y, z], abs=1e-6 * abs(z))
