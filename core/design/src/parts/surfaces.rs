//! Surfaces, checked point by point by the code that covers them.

use super::columns::{Column, FAR, columns};
use super::rims::Rims;
use super::{Context, SPECTRAL, Solved, add_new, doubts, texts, verdict};
use crate::checkers::{refusal, warnings};
use crate::outcome::Notices;
use crate::{PartOutcome, Reinforcement, Result, Suite};
use dovela_kernel::results::RegionResult;
use dovela_kernel::{Registry, plugin_fault};
use dovela_model::{Model, Path, Region};
use dovela_plugin::abi::TABLE_SURFACE_CHECKS;
use dovela_plugin::host::{LoadedDesignCode, LoadedFunction};
use dovela_plugin::{LimitState, Value};

const FIELDS: [&str; 8] = ["nx", "ny", "nxy", "mx", "my", "mxy", "vx", "vy"];

pub struct Slab<'a> {
    region: usize,
    /// With the place of its code in the design's list. `None` once it has refused.
    checker: Option<(usize, &'a LoadedFunction)>,
    columns: Vec<Column>,
    /// The centres of its elements are no further than its thickness from its supports, where shear is checked.
    is_fine: bool,
    clearances: Value,
    /// From its lowest node to its highest.
    height: f64,
    rims: Rims,
    pub outcome: PartOutcome,
}

/// The first of the codes that checks surfaces, with its place in the design's list.
pub fn covering<'a>(
    suite: &Suite<'a>,
    registry: &'a Registry,
) -> Option<(usize, &'a LoadedDesignCode, &'a LoadedFunction)> {
    let functions = registry.functions(TABLE_SURFACE_CHECKS);
    suite
        .iter()
        .find_map(|&(index, code)| Some((index, code, functions.clone().find(|own| own.name == code.standard.name)?)))
}

fn is_plain(model: &Model, region: &Region) -> bool {
    let mut kinds = region.elements.iter().map(|&own| (model.elements[own].thickness, model.elements[own].material));
    !region.is_solid && kinds.next().is_some_and(|first| kinds.all(|own| own == first))
}

/// What every call tells of an element's surface.
pub fn subject(model: &Model, element: usize, options: &Value, task: &str) -> Value {
    Value::record([
        ("task", task.into()),
        ("material", model.material_records[model.elements[element].material].clone()),
        ("thickness", model.elements[element].thickness.into()),
        ("options", options.clone()),
    ])
}

impl<'a> Slab<'a> {
    /// One for each region, if any of the codes checks surfaces.
    pub fn all(context: &Context<'a>) -> Vec<Self> {
        let model = context.model;
        let Some((index, code, function)) = covering(context.suite, context.registry) else { return Vec::new() };
        let slab = |(place, region): (usize, &Region)| {
            let is_plain = is_plain(model, region);
            let columns = if is_plain { columns(model, region) } else { Vec::new() };
            let mut outcome = PartOutcome {
                object: region.id.clone(),
                kind: code.standard.name.clone(),
                standard: code.standard.title.clone(),
                ..PartOutcome::default()
            };
            outcome
                .not_checked
                .extend((!is_plain).then(|| "only a surface of one thickness and material is covered".to_owned()));
            if is_plain {
                outcome.not_checked.extend(doubts::all(model, region, &columns));
            }
            let is_small = |&own: &usize| model.element_area(own) <= (2.0 * model.elements[own].thickness).powi(2);
            let is_fine = is_plain && region.elements.iter().all(is_small);
            Self {
                region: place,
                checker: is_plain.then_some((index, function)),
                columns,
                is_fine,
                clearances: Value::Null,
                height: 0.0,
                rims: Rims::default(),
                outcome,
            }
        };
        model.regions.iter().enumerate().map(slab).collect()
    }

    /// Those whose results are needed.
    pub fn members(&self) -> impl Iterator<Item = usize> {
        self.columns.iter().flat_map(|column| &column.cuts).map(|cut| cut.member)
    }

    fn request(&mut self, context: &Context, code: usize, solved: &Solved, found: &RegionResult) -> Value {
        let (model, design) = (context.model, context.design);
        let (elements, columns) = (&model.regions[self.region].elements, &self.columns);
        if self.clearances == Value::Null {
            let points = found
                .nodes
                .iter()
                .map(|&node| model.nodes[node].position)
                .chain(elements.iter().map(|&own| model.element_centre(own)));
            let levels = found.nodes.iter().map(|&node| model.nodes[node].position.z);
            self.height = levels.clone().fold(f64::MIN, f64::max) - levels.fold(f64::MAX, f64::min);
            self.rims = Rims::new(model, &model.regions[self.region], points.clone());
            self.clearances =
                points.map(|point| columns.iter().map(|own| own.clearance(model, point)).fold(FAR, f64::min)).collect();
        }
        // At the nodes of a fine mesh, shear has false peaks in every corner.
        let field = |name: &str| {
            let [nodes, centres] = found.field(name)?;
            let share = f64::from(!(self.is_fine && name.starts_with('v')));
            Some(nodes.iter().map(|value| share * value).chain(centres.iter().copied()).collect::<Vec<f64>>())
        };
        let mut fields = FIELDS.map(field);
        if let [.., Some(vx), Some(vy)] = &mut fields {
            self.rims.relieve(vx, vy);
        }
        let options = &design.groups[design.group_of_region[self.region]].options[code];
        let mut request = subject(model, elements[0], options, "check");
        request.set("steps", design.working_of_regions[self.region]);
        request
            .set("fields", Value::record(FIELDS.into_iter().zip(fields).filter_map(|(name, own)| Some((name, own?)))));
        request.set("height", self.height);
        request.set("clearances", self.clearances.clone());
        request.set("columns", columns.iter().map(|own| own.record(model, &solved.found)).collect::<Value>());
        request
    }

    pub fn examine(
        &mut self,
        context: &Context,
        solved: &Solved,
        notices: &mut Notices,
        unchecked: &mut Vec<String>,
    ) -> Result<()> {
        let Some((code, function)) = self.checker.filter(|_| solved.loading.limit_state == LimitState::Ultimate) else {
            return Ok(());
        };
        let (model, found) = (context.model, solved.found.regions.iter().find(|own| own.region == self.region));
        let Some(found) = found.filter(|_| !model.is_spectral(model.load_cases.len() + solved.combination)) else {
            add_new(
                &mut self.outcome.not_checked,
                [found.map_or("its element type does not give its forces", |_| SPECTRAL).to_owned()],
            );
            return Ok(());
        };
        let mut answer = function.call(context.registry, &self.request(context, code, solved, found));
        if let Some(reason) = refusal(&function.plugin, &answer)? {
            self.outcome.not_checked.push(reason);
            self.checker = None;
            return Ok(());
        }
        let reply = std::mem::take(&mut answer.value);
        warnings(answer).for_each(|warning| notices.add(&warning, None));
        add_new(unchecked, texts(&reply, "unchecked"));
        add_new(&mut self.outcome.not_checked, texts(&reply, "not_checked"));
        let ill_formed =
            || plugin_fault(&function.plugin, Path::default().then("design"), "its reply is not well formed").into();
        self.keep_the_worst(model, solved, found, &reply).ok_or_else(ill_formed)
    }

    fn keep_the_worst(&mut self, model: &Model, solved: &Solved, found: &RegionResult, reply: &Value) -> Option<()> {
        let elements = &model.regions[self.region].elements;
        for check in reply.list("checks") {
            let mut next = verdict(check, solved.combination, solved.second_order)?;
            let id = match ["column", "point"].map(|key| check.optional_number(key).map(|index| index as usize)) {
                [Some(column), _] => &model.nodes[self.columns.get(column)?.node].id,
                [_, Some(point)] if point < found.nodes.len() => &model.nodes[found.nodes[point]].id,
                [_, point] => &model.elements[*elements.get(point? - found.nodes.len())?].id,
            };
            next.place = id.clone();
            match self.outcome.verdicts.iter_mut().find(|known| known.check == next.check) {
                Some(known) if next.utilisation > known.utilisation * (1.0 + 1e-9) => *known = next,
                Some(_) => {}
                None => self.outcome.verdicts.push(next),
            }
        }
        let blank = || Reinforcement { region: self.region, nodes: found.nodes.clone(), fields: Vec::new() };
        let (known, fields) = (
            &mut self.outcome.reinforcement.get_or_insert_with(blank).fields,
            reply.get("fields").map_or(&[][..], Value::entries),
        );
        for (name, values) in fields {
            let values: Vec<f64> =
                values.items().iter().filter_map(Value::as_number).filter(|own| own.is_finite()).collect();
            (values.len() == found.nodes.len() + elements.len()).then_some(())?;
            match known.iter_mut().find(|own| own.0 == *name) {
                Some((_, most)) => most.iter_mut().zip(values).for_each(|(most, next)| *most = most.max(next)),
                None => known.push((name.clone(), values)),
            }
        }
        Some(())
    }
}
