//! Loads on surfaces, on their edges and on panels; and free loads.

use super::Reader;
use super::loads::{action, clip, components, is_projected, line_action};
use super::surfaces::Area;
use crate::saf::geometry::{Edge, Face, PARALLEL, corners, end_of, length_of, open_line, outline};
use crate::saf::row::{Fault, Found, Row, Unit};
use crate::{Kind, Refusal};
use dovela_model::Vector;
use dovela_proto::v1;

const OFF_SURFACES: Fault = Fault::Skipped("it does not lie in a surface, and is not projected onto one");

impl Reader<'_, '_> {
    pub fn read_surface_loads(&mut self) -> Result<(), Refusal> {
        self.each("StructuralSurfaceActionDistri", "panels", |reader, row| {
            let area = reader.panel(row);
            reader.panels.add(row, area)
        })?;
        self.each("StructuralSurfaceAction", "loads on surfaces", Self::surface_load)?;
        self.each("StructuralSurfaceActionThermal", "temperatures of surfaces", Self::surface_temperature)?;
        self.each("StructuralPointActionFree", "free point loads", Self::free_point_load)?;
        self.each("StructuralCurveActionFree", "free line loads", Self::free_line_load)?;
        self.each("StructuralSurfaceActionFree", "free surface loads", Self::free_surface_load)
    }

    /// In our global axes. A surface is flat, so its local ones are the same all over.
    fn globally(&self, row: &Row, area: &Area, value: Vector) -> Found<Vector> {
        let systems = ["Global", "Local", "Member LCS"];
        match (row.option("Coordinate system", &systems)?, row.has_column("Coordinate X")) {
            (0, _) => Ok(self.from_file * value),
            (1, true) => Err(Fault::Skipped("it is in axes of its own")),
            _ if area.is_radial && value.xy().norm() > 0.0 => Err(Fault::Skipped("its surface has no one local x")),
            _ => Ok(area.axes * value),
        }
    }

    /// A surface in whose plane all the points lie, if each of them is within some surface.
    pub fn surface_holding(&mut self, row: &Row, points: &[Vector]) -> Found<Option<Area>> {
        self.spend(row, self.surfaces.items.len() * points.len())?;
        let tolerance = self.draft.tolerance();
        let in_plane =
            self.surfaces.items.iter().filter(|own| points.iter().all(|at| own.face.is_in_plane(*at, tolerance)));
        let holder = |point: &Vector| in_plane.clone().find(|own| own.face.contains(*point, tolerance));
        Ok(points.iter().map(holder).collect::<Option<Vec<_>>>().and_then(|own| own.first().copied().cloned()))
    }

    pub fn edge_load(&mut self, row: &Row, unit: Unit) -> Found<()> {
        let area = self.named_edge(row)?;
        if row.or_zero("Eccentricity ey", Unit::SIZE)? != 0.0 || row.or_zero("Eccentricity ez", Unit::SIZE)? != 0.0 {
            self.note(Kind::Doubtful, "a load on an edge acts without its eccentricity", row);
        }
        self.load_line(row, &area, &area.edges, unit)
    }

    fn load_line(&mut self, row: &Row, area: &Area, edges: &[Edge], unit: Unit) -> Found<()> {
        let [first, second] = line_action(row, unit)?.map(|own| self.globally(row, area, own));
        let (values, stretch, is_force) =
            ([first?, second?], self.stretch(row, length_of(edges))?, unit == Unit::LINE_FORCE);
        let projected = row.word("Location") == "projection" && is_projected(row)?;
        if (!is_force && values[0] != values[1]) || (projected && edges.iter().any(|own| !own.axis.is_straight())) {
            return Err(Fault::Skipped("on a surface, a couple cannot vary and a load on an arc cannot be projected"));
        }
        let mut start = 0.0;
        for edge in edges {
            let (length, x) = (edge.axis.length, edge.axis.axes * Vector::x());
            if let Some((ends, values)) = clip(stretch, values, start, start + length) {
                let shares = x.map(|own| if projected { (1.0 - own * own).max(0.0).sqrt() } else { 1.0 });
                for (direction, [first, second]) in components(values.map(|own| own.component_mul(&shares)), false) {
                    self.case_of(row)?.line.push(v1::LineLoad {
                        line: open_line(std::slice::from_ref(edge)),
                        from: Some(ends[0] - start).filter(|own| *own > 1e-9),
                        to: Some(ends[1] - start).filter(|own| *own < length - 1e-9),
                        direction,
                        q: is_force.then_some(first),
                        q_end: (is_force && second != first).then_some(second),
                        t: (!is_force).then_some(first),
                        ..Default::default()
                    });
                }
            }
            start += length;
        }
        Ok(())
    }

    fn ids(&self, parts: &[usize]) -> Vec<String> {
        parts.iter().map(|part| self.draft.model.surfaces[*part].id.clone()).collect()
    }

    fn surface_load(&mut self, row: &Row) -> Found<()> {
        let is_panel = !row.text("2D Member Distribution").is_empty();
        let area =
            if is_panel { self.panels.get(row, "2D Member Distribution")?.clone() } else { self.named_area(row)? };
        self.spend(row, area.face.corners.len() + area.parts.len())?;
        let value = self.globally(row, &area, action(row, "Value", "Vector (X;Y;Z)", Unit::PRESSURE)?)?;
        let projected = is_projected(row)?;
        for (direction, [q, _]) in components([value; 2], false) {
            if is_panel {
                let panels = vec![self.draft.model.panels[area.parts[0]].id.clone()];
                self.case_of(row)?.panel.push(v1::PanelLoad { panels, direction, q: Some(q), projected });
            } else {
                let load = v1::SurfaceLoad {
                    surfaces: self.ids(&area.parts),
                    direction,
                    q: Some(q),
                    projected,
                    ..Default::default()
                };
                self.case_of(row)?.surface.push(load);
            }
        }
        Ok(())
    }

    fn surface_temperature(&mut self, row: &Row) -> Found<()> {
        let area = self.named_area(row)?;
        let is_linear = row.choice("Variation", &["Constant", "Linear"])? == 1;
        let column = row.filled(if is_linear { &["TempT", "T1"] } else { &["deltaT", "TempT", "T1"] });
        let top = row.number(column, Unit::TEMPERATURE)?;
        let bottom = if is_linear { row.number(row.filled(&["TempB", "T2"]), Unit::TEMPERATURE)? } else { top };
        if top != bottom && area.side() < 0.0 && area.face.normal.z.abs() > PARALLEL {
            self.note(Kind::Doubtful, "TempT is put on the face of the file's local +z, which is underneath", row);
        }
        for (part, side) in self.parts_of(&area) {
            let load = v1::SurfaceLoad {
                surfaces: self.ids(&[part]),
                temperature: Some(0.5 * (top + bottom)),
                temperature_z: (top != bottom).then_some(side * (top - bottom)),
                ..Default::default()
            };
            self.case_of(row)?.surface.push(load);
        }
        Ok(())
    }

    /// A free load can be projected onto other surfaces too, which is not done.
    fn note_reach(&mut self, row: &Row) {
        if !["zzero", "z0"].contains(&row.word("Validity").as_str()) {
            self.note(Kind::Assumed, "a free load acts only on the surfaces in whose plane it lies", row);
        }
    }

    fn free_point_load(&mut self, row: &Row) -> Found<()> {
        let point = self.from_file * row.coordinates()?;
        let area = self.surface_holding(row, &[point])?.ok_or(OFF_SURFACES)?;
        let force = self.globally(row, &area, action(row, "Value", "Vector (X;Y;Z)", Unit::FORCE)?)?;
        let node = self.draft.node(row.name(), point);
        self.note_reach(row);
        self.load_node(row, node, force, Vector::zeros())
    }

    fn free_line_load(&mut self, row: &Row) -> Found<()> {
        let edges = self.path_through(row, self.free_points(row)?, false)?;
        let points: Vec<Vector> = edges.iter().flat_map(|own| [own.axis.origin, end_of(&own.axis)]).collect();
        let area = self.surface_holding(row, &points)?.ok_or(OFF_SURFACES)?;
        self.load_line(row, &area, &edges, Unit::LINE_FORCE)?;
        self.note_reach(row);
        Ok(())
    }

    fn free_surface_load(&mut self, row: &Row) -> Found<()> {
        if !["", "uniform"].contains(&row.word("Distribution").as_str()) {
            return Err(Fault::Skipped("it is not uniform"));
        }
        let edges = self.path_through(row, self.free_points(row)?, true)?;
        let patch = Face::new(corners(&edges)).ok_or(Fault::Skipped("it encloses nothing"))?;
        self.spend(row, self.surfaces.items.len() * patch.corners.len())?;
        let tolerance = self.draft.tolerance();
        let in_plane = |area: &&Area| patch.corners.iter().all(|own| area.face.is_in_plane(*own, tolerance));
        let areas: Vec<&Area> = self.surfaces.items.iter().filter(in_plane).collect();
        let surfaces: Vec<String> = areas.iter().flat_map(|own| self.ids(&own.parts)).collect();
        let value = action(row, "q", "Vector (X;Y;Z)", Unit::PRESSURE)?;
        let values = areas.iter().map(|area| self.globally(row, area, value)).collect::<Found<Vec<_>>>()?;
        let value = *values.first().ok_or(OFF_SURFACES)?;
        if values.iter().any(|own| (own - value).norm() > PARALLEL * value.norm()) {
            return Err(Fault::Skipped("its surfaces differ in their local axes"));
        }
        let projected = row.word("Location") == "projection" && row.word("Coordinate system") == "global";
        for (direction, [q, _]) in components([value; 2], false) {
            let (surfaces, outline) = (surfaces.clone(), outline(&edges));
            let load = v1::SurfaceLoad { surfaces, outline, direction, q: Some(q), projected, ..Default::default() };
            self.case_of(row)?.surface.push(load);
        }
        self.note_reach(row);
        Ok(())
    }
}
