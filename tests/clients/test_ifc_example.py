"""The IfcOpenShell example, from its own frame to the properties that it writes."""

import ifcopenshell
from ifcopenshell.util.element import get_pset
from pytest import approx
from structures import ROOT

EXAMPLE = ROOT / "examples/python/ifc_utilisations.py"
# EN 1990 (6.10) on a simple span, over the plastic moment of an IPE 360 in S275 from the section tables.
BENDING = (1.35 * 6e3 + 1.5 * 4e3) * 6**2 / 8 / (1019e-6 * 275e6)


def verdicts(path):
    ifc = ifcopenshell.open(path)
    assert len(ifc.by_type("IfcPropertySet")) == 3
    return {member.Name: get_pset(member, "Dovela_Design") for member in ifc.by_type("IfcStructuralCurveMember")}


def test_utilisations_are_written_back_and_replaced(python, tmp_path):
    done = python(EXAMPLE, "--output", "checked.ifc")
    assert done.returncode == 0, done.stderr
    found = verdicts(tmp_path / "checked.ifc")
    assert {name: own["Status"] for name, own in found.items()} == dict.fromkeys(["left", "right", "beam"], "passes")
    assert found["beam"]["Utilisation_section_resistance"] == approx(BENDING, rel=2e-3)
    assert found["beam"]["Utilisation"] == found["beam"]["Utilisation_" + found["beam"]["GoverningCheck"]]

    ifc = ifcopenshell.open(tmp_path / "checked.ifc")
    for load in ifc.by_type("IfcStructuralLoadLinearForce"):
        load.LinearForceZ *= 5
    ifc.write(tmp_path / "heavy.ifc")
    done = python(EXAMPLE, "heavy.ifc", "--output", "failed.ifc")
    assert done.returncode == 1, done.stderr
    beam = verdicts(tmp_path / "failed.ifc")["beam"]
    assert beam["Status"] == "fails"
    assert beam["Utilisation_section_resistance"] == approx(5 * BENDING, rel=2e-3)
