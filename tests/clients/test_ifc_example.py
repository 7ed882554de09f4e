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
    assert (done.returncode, done.stderr) == (0, "")
    found = verdicts(tmp_path / "checked.ifc")
    assert {name: own["Status"] for name, own in found.items()} == dict.fromkeys(["left", "right", "beam"], "passes")
    assert found["beam"]["Utilisation_section_resistance"] == approx(BENDING, rel=2e-3)
    assert found["beam"]["Utilisation"] == found["beam"]["Utilisation_" + found["beam"]["GoverningCheck"]]

    ifc = ifcopenshell.open(tmp_path / "checked.ifc")
    for load in ifc.by_type("IfcStructuralLoadLinearForce"):
        load.LinearForceZ *= 4
    ifc.write(tmp_path / "heavy.ifc")
    done = python(EXAMPLE, "heavy.ifc", "--output", "failed.ifc")
    assert done.returncode == 1, done.stderr
    beam = verdicts(tmp_path / "failed.ifc")["beam"]
    # The section holds, but over 6 m the beam buckles sideways at about half of its plastic moment.
    assert (beam["Status"], beam["GoverningCheck"]) == ("fails", "member")
    assert beam["Utilisation_section_resistance"] == approx(4 * BENDING, rel=2e-3)


def test_a_member_that_can_no_longer_be_checked_loses_its_utilisation(python, tmp_path):
    assert python(EXAMPLE, "--output", "checked.ifc").returncode == 0
    ifc = ifcopenshell.open(tmp_path / "checked.ifc")
    for node in ifc.by_type("IfcStructuralPointConnection"):
        if node.Name in ("B", "C"):
            node.AppliedCondition = None
    ifc.write(tmp_path / "unbraced.ifc")
    assert python(EXAMPLE, "unbraced.ifc", "--output", "again.ifc").returncode == 1
    beam = verdicts(tmp_path / "again.ifc")["beam"]
    assert beam["Status"] == "not_checked" and "lateral buckling" in beam["NotChecked"]
    assert not [name for name in beam if name.startswith("Utilisation")]


def test_nothing_passes_if_the_import_left_out_a_load(python, tmp_path):
    assert python(EXAMPLE, "--output", "checked.ifc").returncode == 0
    ifc = ifcopenshell.open(tmp_path / "checked.ifc")
    ifc.remove(ifc.by_type("IfcRelConnectsStructuralActivity")[-1])
    ifc.write(tmp_path / "lacking.ifc")
    assert python(EXAMPLE, "lacking.ifc", "--output", "again.ifc").returncode == 1
    for own in verdicts(tmp_path / "again.ifc").values():
        assert own["Status"] == "not_checked" and "LACK" in own["NotChecked"] and "Utilisation" not in own
