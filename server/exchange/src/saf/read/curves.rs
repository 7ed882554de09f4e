//! Lines and outlines, from lists of points and of segments.

use super::{Node, OBJECT, Reader};
use crate::Kind;
use crate::saf::geometry::Edge;
use crate::saf::row::{Fault, Found, Row, Unit};
use crate::saf::workbook::key;
use dovela_model::{Axis, Vector};

/// The model's limit.
const MOST_POINTS: usize = 2000;

fn unnamed(position: Vector) -> Node {
    Node { id: String::new(), position }
}

fn edge(start: &Node, through: Option<Vector>, end: &Node) -> Found<Edge> {
    if (end.position - start.position).norm() < 1e-9 {
        return Err(Fault::Skipped("a segment has no length"));
    }
    let arc = through.and_then(|point| Axis::arc(start.position, point, end.position, 0.0));
    let axis = arc.unwrap_or_else(|| Axis::straight(start.position, end.position, 0.0));
    Ok(Edge { nodes: [start.id.clone(), end.id.clone()], axis })
}

/// As two halves.
fn circle(centre: Vector, normal: Vector, start: &Node) -> Found<Vec<Edge>> {
    let (far, side) = (unnamed(2.0 * centre - start.position), normal.cross(&(start.position - centre)));
    Ok(vec![edge(start, Some(centre + side), &far)?, edge(&far, Some(centre - side), start)?])
}

impl Reader<'_, '_> {
    pub fn listed_nodes(&self, row: &Row, column: &str) -> Found<Vec<Node>> {
        row.list(column).into_iter().map(|name| self.nodes.find(row, column, name).cloned()).collect()
    }

    pub fn stretch(&mut self, row: &Row, length: f64) -> Found<[f64; 2]> {
        let ends = row.stretch(length)?;
        if ends.iter().any(|own| !(0.0..=length).contains(own)) {
            self.note(Kind::Doubtful, "a load or a support reaches beyond its line, and is cut off there", row);
        }
        Ok(ends)
    }

    /// The points of a free load, whose coordinates are three lists.
    pub fn free_points(&self, row: &Row) -> Found<Vec<Node>> {
        let [x, y, z] = ["Coordinate X", "Coordinate Y", "Coordinate Z"].map(|own| row.numbers(own, Unit::LENGTH));
        let (x, y, z) = (x?, y?, z?);
        if x.len() != y.len() || x.len() != z.len() {
            return Err(row.wrong(
                "Coordinate X",
                "is not as long as Y and Z",
                "give three coordinates for each point",
            ));
        }
        Ok((0..x.len()).map(|i| unnamed(self.from_file * Vector::new(x[i], y[i], z[i]))).collect())
    }

    /// Through the row's `Nodes`.
    pub fn path(&mut self, row: &Row, is_closed: bool) -> Found<Vec<Edge>> {
        let nodes = match row.filled(&["Nodes", "Begin node"]) {
            "Nodes" => self.listed_nodes(row, "Nodes")?,
            _ => vec![self.nodes.get(row, "Begin node")?.clone(), self.nodes.get(row, "End node")?.clone()],
        };
        self.path_through(row, nodes, is_closed)
    }

    pub fn path_through(&mut self, row: &Row, mut nodes: Vec<Node>, is_closed: bool) -> Found<Vec<Edge>> {
        let column = if is_closed { "Edges" } else { "Segments" };
        if !(2..=MOST_POINTS).contains(&nodes.len()) {
            let help = format!("list from 2 to {MOST_POINTS} points, with semicolons between them");
            return Err(row.wrong(row.filled(&["Nodes", "Coordinate X"]), "is not a line", &help));
        }
        self.spend(row, nodes.len() * OBJECT)?;
        let mut kinds: Vec<String> = row.list(column).into_iter().map(key).collect();
        match (kinds.first().map(String::as_str), &nodes[..]) {
            (Some("circleandpoint"), [centre, start]) => return circle(centre.position, Vector::z(), start),
            (Some("circleby3points"), [start, second, third]) => {
                let arc = Axis::arc(start.position, second.position, third.position, 0.0);
                let arc =
                    arc.ok_or_else(|| row.wrong("Nodes", "lie in one line", "give three points of the circle"))?;
                let turn = arc.axes * arc.curvature;
                let centre = arc.origin + turn.cross(&(arc.axes * Vector::x())) / turn.norm_squared();
                return circle(centre, turn.normalize(), start);
            }
            _ => {}
        }
        if is_closed && nodes[0].position != nodes[nodes.len() - 1].position {
            nodes.push(nodes[0].clone());
        }
        if kinds.is_empty() {
            kinds = vec![row.word("Geometrical shape").replace("polyline", ""); nodes.len() - 1];
            kinds.truncate(if kinds[0] == "circulararc" { 1 } else { usize::MAX });
        }
        let misfit =
            || row.wrong(column, "does not fit the points", "a Line takes one more point, and a Circular Arc two");
        let (mut edges, mut left) = (Vec::new(), &nodes[..]);
        for kind in &kinds {
            let step = match kind.as_str() {
                "line" | "" => 1,
                "circulararc" => 2,
                other if ["parabol", "bezier", "spline"].iter().any(|own| other.starts_with(own)) => {
                    return Err(Fault::Skipped("it has a parabola, a Bézier curve or a spline"));
                }
                _ => return Err(row.wrong(column, "is not known", "write Line or Circular Arc for each segment")),
            };
            let end = left.get(step).ok_or_else(misfit)?;
            edges.push(edge(&left[0], (step == 2).then(|| left[1].position), end)?);
            left = &left[step..];
        }
        if left.len() == 1 { Ok(edges) } else { Err(misfit()) }
    }
}
