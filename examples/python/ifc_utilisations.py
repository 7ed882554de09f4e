"""Checks the members of an IFC model, and writes the verdicts back as the property set `Dovela_Design`.

    python ifc_utilisations.py [MODEL.ifc] --output checked.ifc

In Blender with Bonsai, call `check(client, bonsai.tool.Ifc.get(), "ec3")`; in FreeCAD, pass a project's `ifcfile`.
"""

import argparse
import sys
import warnings
from collections.abc import Sequence
from typing import Any

import ifcopenshell
import ifcopenshell.api.pset
from ifc_frame import portal_frame

import dovela
from dovela.results import Verdict

PROPERTY_SET = "Dovela_Design"
WORST_FIRST = ("fails", "not_checked", "passes")


def check(client: dovela.Client, ifc: Any, code: str) -> dict[str, str]:
    """Replaces the verdicts in an open IfcOpenShell file, and returns the status of each GUID."""
    model = dovela.Model.from_bytes("model.ifc", ifc.to_string().encode())
    with warnings.catch_warnings(action="ignore", category=dovela.ModelWarning):
        results = client.run(model, codes=code).results()
    # These tell what the import read, assumed and left out.
    for found in results.diagnostics:
        print(found)
    (design,) = results.designs.values()

    # What the import left out must show as not checked, so every analytical member starts with no verdict.
    pieces: dict[str, list[Verdict]] = {member.GlobalId: [] for member in ifc.by_type("IfcStructuralMember")}
    for verdicts, guids in (design.members, results.source_ids.members), (design.surfaces, results.source_ids.surfaces):
        for name, guid in guids.items():
            pieces.setdefault(guid, []).extend([verdicts[name]] if name in verdicts else [])

    remove_verdicts(ifc)
    lacking = [found.message for found in results.left_out]
    statuses = {}
    for guid, own in pieces.items():
        values = properties(ifc, own, lacking) | {"Standard": ifc.createIfcText("; ".join(design.standards))}
        property_set = ifcopenshell.api.pset.add_pset(ifc, product=ifc.by_guid(guid), name=PROPERTY_SET)
        statuses[guid] = values["Status"]
        ifcopenshell.api.pset.edit_pset(ifc, pset=property_set, properties=values)
    for reason in design.not_checked:
        print(f"not checked: {reason}")
    for notice in design.notices:
        print(f"note: {notice.message}")
    return statuses


def properties(ifc: Any, pieces: Sequence[Verdict], lacking: Sequence[str]) -> dict[str, Any]:
    """A member that was divided at its joints is as bad as its worst piece."""
    status = min((piece.status for piece in pieces), key=WORST_FIRST.index, default="not_checked")
    # A load or a member that the import left out may bear on any other member.
    if lacking and status == "passes":
        status = "not_checked"
    values: dict[str, Any] = {"Status": status}
    reasons = sorted({reason for piece in pieces for reason in piece.not_checked}.union(lacking))
    if reasons:
        values["NotChecked"] = ifc.createIfcText("; ".join(reasons))
    checks = sorted((own for piece in pieces for own in piece.checks), key=lambda own: own.utilisation)
    # A low number beside a check that is missing would read as a pass.
    if checks and status != "not_checked" and not any(piece.failures for piece in pieces):
        values["Utilisation"] = ifc.createIfcRatioMeasure(checks[-1].utilisation)
        values |= {"GoverningCheck": checks[-1].name, "Combination": checks[-1].combination}
        values |= {f"Utilisation_{own.name}": ifc.createIfcRatioMeasure(own.utilisation) for own in checks}
    return values


def remove_verdicts(ifc: Any) -> None:
    for relation in ifc.by_type("IfcRelDefinesByProperties"):
        property_set = relation.RelatingPropertyDefinition
        if getattr(property_set, "Name", None) == PROPERTY_SET:
            for product in relation.RelatedObjects:
                ifcopenshell.api.pset.remove_pset(ifc, product=product, pset=property_set)


def main() -> int:
    parser = argparse.ArgumentParser(description="Check an IFC model, and write the utilisations into a copy.")
    parser.add_argument("model", nargs="?", help="by default, a small steel frame")
    parser.add_argument("--output", required=True)
    parser.add_argument("--code", default="ec3")
    arguments = parser.parse_args()

    ifc = ifcopenshell.open(arguments.model) if arguments.model else portal_frame()
    try:
        with dovela.start() as client:
            statuses = check(client, ifc, arguments.code)
    except dovela.Error as error:
        print(error, file=sys.stderr)
        return 2
    ifc.write(arguments.output)
    for guid, status in statuses.items():
        print(f"{guid} {ifc.by_guid(guid).Name}: {status}")
    return 0 if set(statuses.values()) == {"passes"} else 1


if __name__ == "__main__":
    sys.exit(main())
