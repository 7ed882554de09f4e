//! Cuts results into messages that any client can receive.

use dovela_proto::v1::result_chunk::Content;
use dovela_proto::v1::{BucklingResult, CaseResult, DesignResult, EnvelopeResult, MemberEnvelope, MemberResult};
use dovela_proto::v1::{Field, LineReaction, Mesh, RegionEnvelope, RegionMesh, RegionResult, SourceIds};
use prost::Message;

/// A chunk is closed once it passes this size, which leaves room under 4 MiB for its last item.
const FULL: usize = 1 << 20;
/// Stations in one item. An envelope has 352 bytes for each.
const STATIONS: usize = 4096;
/// Nodes, and elements, in one item. Each has an id of up to 1 kB, twice in an envelope.
const PLACES: usize = 512;

pub fn split(content: Content) -> Vec<Content> {
    match content {
        Content::CaseResult(case) => split_case(case, Content::CaseResult),
        Content::Mode(case) => split_case(case, Content::Mode),
        Content::Shape(case) => split_case(case, Content::Shape),
        Content::LastConverged(case) => split_case(case, Content::LastConverged),
        Content::Buckling(whole) => {
            let blank = BucklingResult { load: whole.load, ..BucklingResult::default() };
            let mut chunks = Chunks::new(BucklingResult { factors: whole.factors, ..blank.clone() }, blank);
            chunks.add(whole.members, |chunk| &mut chunk.members);
            chunks.finish().into_iter().map(Content::Buckling).collect()
        }
        Content::Step(_) | Content::Modal(_) | Content::TimeStep(_) => vec![content],
        Content::Envelope(envelope) => split_envelope(envelope).into_iter().map(Content::Envelope).collect(),
    }
}

pub fn split_design(mut whole: DesignResult) -> Vec<DesignResult> {
    use std::mem::take;
    let (combinations, notices, members) =
        (take(&mut whole.combinations), take(&mut whole.notices), take(&mut whole.members));
    let (foundations, surfaces, reinforcement) =
        (take(&mut whole.foundations), take(&mut whole.surfaces), take(&mut whole.reinforcement));
    let blank = DesignResult { code: whole.code.clone(), ..DesignResult::default() };
    let mut chunks = Chunks::new(whole, blank);
    chunks.add(combinations, |chunk| &mut chunk.combinations);
    chunks.add(notices, |chunk| &mut chunk.notices);
    chunks.add(members, |chunk| &mut chunk.members);
    chunks.add(foundations, |chunk| &mut chunk.foundations);
    chunks.add(surfaces, |chunk| &mut chunk.surfaces);
    chunks.add(reinforcement.iter().flat_map(split_region), |chunk| &mut chunk.reinforcement);
    chunks.finish()
}

fn split_case(whole: CaseResult, wrap: fn(CaseResult) -> Content) -> Vec<Content> {
    let blank =
        CaseResult { load: whole.load, load_factor: whole.load_factor, number: whole.number, ..CaseResult::default() };
    let mut chunks =
        Chunks::new(CaseResult { equilibrium: whole.equilibrium, seismic: whole.seismic, ..blank.clone() }, blank);
    chunks.add(whole.displacements, |chunk| &mut chunk.displacements);
    chunks.add(whole.reactions, |chunk| &mut chunk.reactions);
    chunks.add(whole.line_reactions.iter().flat_map(split_line), |chunk| &mut chunk.line_reactions);
    chunks.add(whole.members.into_iter().flat_map(split_member), |chunk| &mut chunk.members);
    chunks.add(whole.regions.iter().flat_map(split_region), |chunk| &mut chunk.regions);
    chunks.finish().into_iter().map(wrap).collect()
}

fn split_envelope(whole: EnvelopeResult) -> Vec<EnvelopeResult> {
    let blank = EnvelopeResult { id: whole.id, ..EnvelopeResult::default() };
    let mut chunks = Chunks::new(blank.clone(), blank);
    let parts = |MemberEnvelope { min, max, mut governing }| {
        let pairs = split_member(min.unwrap_or_default()).into_iter().zip(split_member(max.unwrap_or_default()));
        pairs.map(move |(min, max)| MemberEnvelope {
            min: Some(min),
            max: Some(max),
            governing: std::mem::take(&mut governing),
        })
    };
    chunks.add(whole.loads, |chunk| &mut chunk.loads);
    chunks.add(whole.displacements, |chunk| &mut chunk.displacements);
    chunks.add(whole.reactions, |chunk| &mut chunk.reactions);
    chunks.add(whole.members.into_iter().flat_map(parts), |chunk| &mut chunk.members);
    for RegionEnvelope { min, max } in whole.regions {
        let pairs = min.iter().flat_map(split_region).zip(max.iter().flat_map(split_region));
        chunks
            .add(pairs.map(|(min, max)| RegionEnvelope { min: Some(min), max: Some(max) }), |chunk| &mut chunk.regions);
    }
    chunks.finish()
}

fn split_member(whole: MemberResult) -> Vec<MemberResult> {
    if whole.x.len() <= STATIONS {
        return vec![whole];
    }
    let part = |index: usize| {
        let cut = |values: &[f64]| slice(values, STATIONS, index);
        let mut part = MemberResult { member: whole.member.clone(), x: cut(&whole.x), ..MemberResult::default() };
        part.quantities_mut().zip(whole.quantities()).for_each(|((_, field), (_, values))| *field = cut(values));
        part
    };
    (0..whole.x.len().div_ceil(STATIONS)).map(part).collect()
}

fn slice<T: Clone>(values: &[T], size: usize, index: usize) -> Vec<T> {
    values.chunks(size).nth(index).unwrap_or_default().to_vec()
}

fn split_line(whole: &LineReaction) -> impl Iterator<Item = LineReaction> {
    whole.per_length.chunks(PLACES).enumerate().map(|(index, nodes)| LineReaction {
        line_support: whole.line_support.clone(),
        total: slice(&whole.total, PLACES, index),
        per_length: nodes.to_vec(),
    })
}

fn split_region(whole: &RegionResult) -> impl Iterator<Item = RegionResult> {
    (0..whole.nodes.len().max(whole.elements.len()).div_ceil(PLACES)).map(|index| {
        let field = |own: &Field| Field {
            name: own.name.clone(),
            at_nodes: slice(&own.at_nodes, PLACES, index),
            at_centres: slice(&own.at_centres, PLACES, index),
        };
        RegionResult {
            region: whole.region.clone(),
            nodes: slice(&whole.nodes, PLACES, index),
            elements: slice(&whole.elements, PLACES, index),
            fields: whole.fields.iter().map(field).collect(),
        }
    })
}

pub fn split_source_ids(whole: SourceIds) -> Vec<SourceIds> {
    let mut chunks = Chunks::new(SourceIds::default(), SourceIds::default());
    chunks.add(whole.nodes, |chunk| &mut chunk.nodes);
    chunks.add(whole.members, |chunk| &mut chunk.members);
    chunks.add(whole.surfaces, |chunk| &mut chunk.surfaces);
    chunks.add(whole.load_cases, |chunk| &mut chunk.load_cases);
    chunks.add(whole.combinations, |chunk| &mut chunk.combinations);
    chunks.finish()
}

pub fn split_mesh(whole: Mesh) -> Vec<Mesh> {
    let mut chunks = Chunks::new(Mesh::default(), Mesh::default());
    chunks.add(whole.nodes, |chunk| &mut chunk.nodes);
    chunks.add(whole.members, |chunk| &mut chunk.members);
    for own in &whole.regions {
        let part = |index: usize| RegionMesh {
            region: own.region.clone(),
            solid: own.solid,
            nodes: slice(&own.nodes, PLACES, index),
            elements: slice(&own.elements, PLACES, index),
            node_counts: slice(&own.node_counts, PLACES, index),
            corners: slice(&own.corners, PLACES, index),
        };
        chunks.add((0..own.corners.len().div_ceil(PLACES)).map(part), |chunk| &mut chunk.regions);
    }
    chunks.finish()
}

struct Chunks<T> {
    closed: Vec<T>,
    open: T,
    size: usize,
    blank: T,
}

impl<T: Clone> Chunks<T> {
    fn new(first: T, blank: T) -> Self {
        Self { closed: Vec::new(), open: first, size: 0, blank }
    }

    fn add<I: Message>(&mut self, items: impl IntoIterator<Item = I>, list: fn(&mut T) -> &mut Vec<I>) {
        for item in items {
            if self.size > FULL {
                self.closed.push(std::mem::replace(&mut self.open, self.blank.clone()));
                self.size = 0;
            }
            // Four bytes for the item's tag and length.
            self.size += item.encoded_len() + 4;
            list(&mut self.open).push(item);
        }
    }

    fn finish(mut self) -> Vec<T> {
        self.closed.push(self.open);
        self.closed
    }
}
