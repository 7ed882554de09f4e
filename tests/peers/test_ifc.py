"""Exports, as IfcOpenShell reads and validates them."""

import subprocess

import ifcopenshell
import ifcopenshell.util.unit
import ifcopenshell.validate
import pytest
from conftest import ROOT

EVERYTHING = "tests/fixtures/ifc/everything.toml"


@pytest.fixture
def export(program, tmp_path):
    def run(model):
        path = tmp_path / "model.ifc"
        done = subprocess.run([program, "export", ROOT / model, "-o", path], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return str(path)

    return run


@pytest.mark.parametrize("model", [EVERYTHING, "examples/portal.toml", "examples/raft.toml"])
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
