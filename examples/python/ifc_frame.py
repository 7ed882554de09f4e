"""A loaded steel frame as an IFC4 analysis model: two fixed columns, and a beam that is hinged to them."""

from typing import Any

import ifcopenshell
import ifcopenshell.guid

SPAN, HEIGHT = 6.0, 3.0
# The freedoms that are held. The building's bracing holds the heads out of the frame's plane.
FIXED, BRACED = (True,) * 6, (False, True, False, False, False, False)
# Width, depth, web, flange and root radius, in metres.
PROFILES = {"HEB 200": (0.2, 0.2, 0.009, 0.015, 0.018), "IPE 360": (0.17, 0.36, 0.008, 0.0127, 0.018)}


def portal_frame() -> Any:
    frame = Frame()
    feet = [frame.node(name, x, 0.0, FIXED) for name, x in (("A", 0.0), ("D", SPAN))]
    heads = [frame.node(name, x, HEIGHT, BRACED) for name, x in (("B", 0.0), ("C", SPAN))]
    for name, foot, head in zip(("left", "right"), feet, heads, strict=True):
        frame.member(name, (foot, head), "HEB 200", z_axis=(-1.0, 0.0, 0.0))
    beam = frame.member("beam", (heads[0], heads[1]), "IPE 360", z_axis=(0.0, 0.0, 1.0), is_hinged=True)
    frame.load_case("G", "PERMANENT_G", "DEAD_LOAD_G", beam, -6e3)
    frame.load_case("S", "VARIABLE_Q", "SNOW_S", beam, -4e3)
    return frame.ifc


class Frame:
    def __init__(self) -> None:
        ifc: Any = ifcopenshell.file(schema="IFC4")
        self.ifc = ifc
        origin = ifc.createIfcAxis2Placement3D(ifc.createIfcCartesianPoint((0.0, 0.0, 0.0)))
        self.context = ifc.createIfcGeometricRepresentationContext(None, "Model", 3, 1e-5, origin)
        self.placement = ifc.createIfcLocalPlacement(None, origin)
        metre, newton = (
            ifc.createIfcSIUnit(None, "LENGTHUNIT", None, "METRE"),
            ifc.createIfcSIUnit(None, "FORCEUNIT", None, "NEWTON"),
        )
        per_length = [ifc.createIfcDerivedUnitElement(newton, 1), ifc.createIfcDerivedUnitElement(metre, -1)]
        units = ifc.createIfcUnitAssignment([metre, newton, ifc.createIfcDerivedUnit(per_length, "LINEARFORCEUNIT")])
        project = self.add("IfcProject", Name="Portal", RepresentationContexts=[self.context], UnitsInContext=units)
        self.model = self.add(
            "IfcStructuralAnalysisModel", Name="Portal", PredefinedType="LOADING_3D", SharedPlacement=self.placement
        )
        self.add("IfcRelDeclares", RelatingContext=project, RelatedDefinitions=[self.model])
        self.steel = ifc.createIfcMaterial("S275", None, "steel")

    def add(self, kind: str, **attributes: Any) -> Any:
        return self.ifc.create_entity(kind, GlobalId=ifcopenshell.guid.new(), **attributes)

    def item(self, kind: str, form: str, topology: Any, **attributes: Any) -> Any:
        representation = self.ifc.createIfcTopologyRepresentation(self.context, "Reference", form, [topology])
        shape = self.ifc.createIfcProductDefinitionShape(None, None, [representation])
        item = self.add(kind, ObjectPlacement=self.placement, Representation=shape, **attributes)
        self.add("IfcRelAssignsToGroup", RelatedObjects=[item], RelatingGroup=self.model)
        return item

    def condition(self, *held: bool) -> Any:
        return self.ifc.createIfcBoundaryNodeCondition(None, *map(self.ifc.createIfcBoolean, held))

    def node(self, name: str, x: float, z: float, held: tuple[bool, ...]) -> Any:
        vertex = self.ifc.createIfcVertexPoint(self.ifc.createIfcCartesianPoint((x, 0.0, z)))
        support = self.condition(*held)
        return self.item("IfcStructuralPointConnection", "Vertex", vertex, Name=name, AppliedCondition=support)

    def member(
        self, name: str, ends: tuple[Any, Any], section: str, z_axis: tuple[float, ...], is_hinged: bool = False
    ) -> Any:
        ifc = self.ifc
        edge = ifc.createIfcEdge(*(end.Representation.Representations[0].Items[0] for end in ends))
        axis = ifc.createIfcDirection(z_axis)
        member = self.item(
            "IfcStructuralCurveMember", "Edge", edge, Name=name, PredefinedType="RIGID_JOINED_MEMBER", Axis=axis
        )
        for end in ends:
            hinge = self.condition(True, True, True, True, False, True) if is_hinged else None
            self.add(
                "IfcRelConnectsStructuralMember",
                RelatingStructuralMember=member,
                RelatedStructuralConnection=end,
                AppliedCondition=hinge,
            )
        profile = ifc.createIfcIShapeProfileDef("AREA", section, None, *PROFILES[section])
        profiles = ifc.createIfcMaterialProfileSet(
            section, None, [ifc.createIfcMaterialProfile(None, None, self.steel, profile)]
        )
        usage = ifc.createIfcMaterialProfileSetUsage(profiles)
        self.add("IfcRelAssociatesMaterial", RelatedObjects=[member], RelatingMaterial=usage)
        return member

    def load_case(self, name: str, kind: str, source: str, member: Any, force_per_length: float) -> None:
        case = self.add(
            "IfcStructuralLoadCase", Name=name, PredefinedType="LOAD_CASE", ActionType=kind, ActionSource=source
        )
        self.model.LoadedBy = [*(self.model.LoadedBy or ()), case]
        action = self.add(
            "IfcStructuralLinearAction",
            AppliedLoad=self.ifc.createIfcStructuralLoadLinearForce(LinearForceZ=force_per_length),
            GlobalOrLocal="GLOBAL_COORDS",
            ProjectedOrTrue="TRUE_LENGTH",
            PredefinedType="CONST",
        )
        self.add("IfcRelConnectsStructuralActivity", RelatingElement=member, RelatedStructuralActivity=action)
        self.add("IfcRelAssignsToGroup", RelatedObjects=[action], RelatingGroup=case)
