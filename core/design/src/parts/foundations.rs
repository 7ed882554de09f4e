//! What is asked of each foundation, and what its type makes of that.

use super::cuts::Cut;
use super::{Context, Parts, SPECTRAL, Solved, add_new, texts, verdict};
use crate::checkers::{refusal, warnings};
use crate::outcome::Notices;
use crate::{PartOutcome, Result, Size};
use dovela_kernel::plugin_fault;
use dovela_kernel::study::Readout;
use dovela_model::{Foundation, Loading, Member, Model, Path, Role, Site, Vector};
use dovela_plugin::abi::TABLE_FOUNDATION_TYPES;
use dovela_plugin::{LimitState, Value};

const NO_SOIL: &str = "it does not bear on soil (give it `soil_z`)";
const UNCOMBINED: &str = "the ground is checked under `characteristic` combinations, and there is none";

/// By foundation and site.
pub struct Demands(Vec<Vec<Asked>>);

#[derive(Default)]
struct Asked {
    demands: Vec<Value>,
    /// For each: its combination, and whether it is of second order.
    sources: Vec<(usize, bool)>,
    not_checked: Vec<String>,
    /// Of a base plate: see [`shares_moment`].
    shares_moment: bool,
}

/// That in which a combination acts on the ground. Accidents and earthquakes have no factors even when ultimate.
pub fn ground_situation(model: &Model, combination: &Loading) -> Option<&'static str> {
    let is_rare = |&(case, factor): &(usize, f64)| {
        factor != 0.0 && ["accidental", "seismic"].contains(&model.load_cases[case].category.as_str())
    };
    match combination.limit_state {
        LimitState::Ultimate => combination.factors.iter().any(is_rare).then_some("extraordinary"),
        _ => Some("persistent"),
    }
}

impl Demands {
    pub fn new(model: &Model) -> Self {
        let blank = |role: Role, site: &Site| Asked {
            shares_moment: role == Role::BasePlate && shares_moment(model, site),
            ..Asked::default()
        };
        Self(model.foundations.iter().map(|own| own.sites.iter().map(|site| blank(own.role, site)).collect()).collect())
    }

    /// Those whose results are needed.
    pub fn members<'a>(&self, model: &'a Model) -> impl Iterator<Item = usize> + use<'a> {
        let read = model.foundations.iter().filter(|own| matches!(own.role, Role::Members | Role::BasePlate));
        read.flat_map(|own| &own.sites).filter_map(|site| site.member)
    }

    /// `permanent` has the reactions under the combination's permanent actions, if it has any.
    pub fn add(&mut self, context: &Context, solved: &Solved, permanent: Option<&[[f64; 6]]>) {
        let (model, loading) = (context.model, solved.loading);
        for (foundation, all) in model.foundations.iter().zip(&mut self.0) {
            let of_plates = (loading.limit_state == LimitState::Ultimate).then_some("ultimate");
            let Some(situation) =
                (if foundation.role == Role::BasePlate { of_plates } else { ground_situation(model, loading) })
            else {
                continue;
            };
            for (site, asked) in foundation.sites.iter().zip(all) {
                let is_spectral = model.is_spectral(model.load_cases.len() + solved.combination);
                let demands = match foundation.role {
                    Role::Footing => on_support(context, site, solved, permanent),
                    Role::BasePlate => {
                        let own = of_column(model, site, &solved.found);
                        add_new(
                            &mut asked.not_checked,
                            (is_spectral && asked.shares_moment).then(|| SPECTRAL.to_owned()),
                        );
                        on_support(context, site, solved, permanent).into_iter().chain(own).collect()
                    }
                    _ if is_spectral => {
                        add_new(&mut asked.not_checked, [SPECTRAL.to_owned()]);
                        continue;
                    }
                    role => Vec::from_iter(on_soil(model, role, site, &solved.found)),
                };
                add_new(&mut asked.not_checked, demands.is_empty().then(|| NO_SOIL.to_owned()));
                for mut demand in demands {
                    demand.set("situation", situation);
                    asked.demands.push(demand);
                    asked.sources.push((solved.combination, solved.second_order));
                }
            }
        }
    }

    pub fn judge(self, context: &Context, sizes: bool, notices: &mut Notices, parts: &mut Parts) -> Result<()> {
        let model = context.model;
        let is_combined = model.loadings.iter().any(|own| own.limit_state == LimitState::Characteristic);
        for (index, (foundation, mut all)) in model.foundations.iter().zip(self.0).enumerate() {
            let Some(function) =
                context.registry.functions(TABLE_FOUNDATION_TYPES).find(|own| own.name == foundation.type_name)
            else {
                continue;
            };
            let is_served = is_combined || foundation.role == Role::BasePlate;
            let of_site = |site: usize| {
                (std::mem::take(&mut all[site].demands).into(), context.design.working_of_foundations[index])
            };
            let request = foundation.request(model, if sizes && is_served { "size" } else { "check" }, of_site);
            let mut answer = function.call(context.registry, &request);
            let (refused, reply) = (refusal(&function.plugin, &answer)?, std::mem::take(&mut answer.value));
            warnings(answer).for_each(|own| notices.add(&own, None));
            let ill_formed = || {
                plugin_fault(
                    &function.plugin,
                    Path::object("foundations", &foundation.id),
                    "its reply is not well formed",
                )
            };
            for (place, (site, asked)) in foundation.sites.iter().zip(all).enumerate() {
                let mut part = outcome(model, foundation, site, &reply);
                part.not_checked.extend(
                    asked
                        .not_checked
                        .iter()
                        .cloned()
                        .chain(refused.clone())
                        .chain((!is_served).then(|| UNCOMBINED.to_owned())),
                );
                if refused.is_none() {
                    reply
                        .list("places")
                        .get(place)
                        .and_then(|found| read(found, &asked, &mut part))
                        .ok_or_else(ill_formed)?;
                }
                parts.foundations.push(part);
            }
            add_new(&mut parts.unchecked, texts(&reply, "unchecked"));
            let size = |own: &Value| {
                Some(Size {
                    key: own.optional_text("name")?.to_owned(),
                    value: own.get("value")?.clone(),
                    unit: own.optional_text("unit").unwrap_or_default().to_owned(),
                })
            };
            parts.sizes.push(reply.list("sizes").iter().map(size).collect::<Option<_>>().ok_or_else(ill_formed)?);
        }
        Ok(())
    }
}

fn outcome(model: &Model, foundation: &Foundation, site: &Site, reply: &Value) -> PartOutcome {
    PartOutcome {
        object: foundation.name_of(model, site).to_owned(),
        foundation: foundation.id.clone(),
        kind: foundation.type_name.clone(),
        standard: reply.optional_text("standard").unwrap_or_default().to_owned(),
        ..PartOutcome::default()
    }
}

fn read(found: &Value, asked: &Asked, part: &mut PartOutcome) -> Option<()> {
    let source = |own: &Value| asked.sources.get(own.optional_number("demand")? as usize).copied();
    for check in found.list("checks") {
        let (combination, second_order) = source(check)?;
        part.verdicts.push(verdict(check, combination, second_order)?);
    }
    for failure in found.list("failures") {
        part.failures.push((failure.optional_text("reason")?.to_owned(), source(failure)?.0));
    }
    add_new(&mut part.not_checked, texts(found, "not_checked"));
    Some(())
}

/// One demand; or under a response spectrum, one for each choice of signs but the torque's, which adds.
fn on_support(context: &Context, site: &Site, solved: &Solved, permanent: Option<&[[f64; 6]]>) -> Vec<Value> {
    let (axes, reaction) = (site.axes(context.model), solved.found.reactions[site.object]);
    let exerted = |reaction: [f64; 6]| -> Value {
        reaction
            .chunks(3)
            .flat_map(|own| <[f64; 3]>::from(-axes.inverse_transform_vector(&Vector::from_column_slice(own))))
            .collect()
    };
    let demand = |reaction: [f64; 6]| {
        Value::record([
            ("forces", exerted(reaction)),
            ("permanent", exerted(permanent.map_or([0.0; 6], |all| all[site.object]))),
        ])
    };
    let Some(peaks) = context.earthquakes.reactions(&solved.loading.factors, site.object) else {
        return vec![demand(reaction)];
    };
    let sign = |signs: usize, i: usize| if i < 5 { [1.0, -1.0][signs >> i & 1] } else { reaction[5].signum() };
    let distinct = (0..32).filter(|signs| (0..5).all(|i| peaks[i] > 0.0 || signs >> i & 1 == 0));
    distinct.map(|signs| demand(std::array::from_fn(|i| reaction[i] + sign(signs, i) * peaks[i]))).collect()
}

/// Whether something besides its column bends at a support's node, such as a ground beam.
fn shares_moment(model: &Model, site: &Site) -> bool {
    let node = model.supports[site.object].node;
    let bends = |(index, member): (usize, &Member)| {
        Some(index) != site.member
            && model.element_kinds[member.kind].has_rotations
            && member.ends.iter().any(|end| end.node == node)
    };
    model.members.iter().enumerate().any(bends) || model.elements.iter().any(|element| element.nodes.contains(&node))
}

/// The forces at the column's own foot, which the reaction does not show if other members take a share.
fn of_column(model: &Model, site: &Site, found: &Readout) -> Option<Value> {
    let node = model.supports[site.object].node;
    let [force, moment] = Cut::end(model, site.member?, node).action(model, found);
    let axes = site.axes(model);
    let reaction = Vector::from_column_slice(&found.reactions[site.object][3..]);
    let is_other = (moment + reaction).norm() > 1e-6 * (moment.norm() + force.norm());
    let forces: Value =
        [force, moment].into_iter().flat_map(|own| <[f64; 3]>::from(axes.inverse_transform_vector(&own))).collect();
    is_other.then(|| Value::record([("forces", forces)]))
}

/// At each station: a member's rotation about its own axis.
fn twists(model: &Model, site: &Site, found: &Readout) -> Vec<f64> {
    let (member, own) = (&model.members[site.object], &found.members[&site.object]);
    let turn =
        |i: usize| Vector::from(["rx", "ry", "rz"].map(|name| own.quantity(name).get(i).copied().unwrap_or(0.0)));
    (0..own.x.len()).map(|i| turn(i).dot(&(member.axis.axes_at(own.x[i]) * Vector::x()))).collect()
}

fn on_soil(model: &Model, role: Role, site: &Site, found: &Readout) -> Option<Value> {
    let (bearings, settlements): (Vec<f64>, Vec<f64>) = if role == Role::Members {
        let (own, axis) = (&found.members[&site.object], &model.members[site.object].axis);
        let [across, along] = ["py", "pz"].map(|name| own.quantity(name));
        let upward = |i: usize| {
            (axis.axes_at(own.x[i]) * Vector::new(0.0, *across.get(i).unwrap_or(&0.0), *along.get(i).unwrap_or(&0.0))).z
        };
        ((0..across.len().max(along.len())).map(upward).collect(), own.quantity("uz").iter().map(|own| -own).collect())
    } else {
        let region = found.regions.iter().find(|own| own.region == site.object)?;
        (region.field("soil")?.concat(), region.nodes.iter().map(|&node| found.settlements[node]).collect())
    };
    let bound = |values: &[f64], pick: fn(f64, f64) -> f64| values.iter().copied().reduce(pick);
    let mut demand = Value::record([
        ("bearing_max", bound(&bearings, f64::max)?),
        ("bearing_min", bound(&bearings, f64::min)?),
        ("settlement", bound(&settlements, f64::max)?),
    ]);
    if role == Role::Members {
        demand.set("bearings", bearings);
        demand.set("twists", twists(model, site, found));
    }
    Some(demand)
}
