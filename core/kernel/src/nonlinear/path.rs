//! Follows the path, cutting steps where it bends, closing in on critical points, and reporting each step.

use super::collapse::critical_member;
use super::corrector::{Corrector, Point};
use super::gauge::{Change, Gauge, Metric};
use super::plan::{Goal, Plan};
use crate::mesh::{Configuration, Situation};
use crate::observer::Progress;
use crate::results::{self, Critical, NodeValues, PathStep, Results, Role};
use crate::statics::Structure;
use crate::{Error, Result};
use dovela_model::{Control, Diagnostic, Freedom, Reason, Stepping, spelling, units};
use dovela_plugin::Theory;

/// A step is cut no shorter than this share of a whole one.
const SHORTEST: f64 = 1.0 / (1 << 20) as f64;
/// A critical point is located to this share of the distance from rest.
const RESOLUTION: f64 = 1e-5;
/// The run is given up after this many steps, and this many more for each that was asked for.
const MOST_STEPS: [usize; 2] = [2000, 20];
/// The mesh is made finer once a part needs cutting into more than this many.
const COARSENESS: u32 = 2;
/// Under load control, a structure that has grown this much softer when it stops is at a limit point.
const SOFTENING: f64 = 30.0;
/// A motion, as a share of the structure's size, too small to be a jump to another branch.
const STILL: f64 = 1e-6;

pub enum Ending {
    Reported,
    /// The divisions that the members need.
    TooCoarse(Vec<usize>),
}

/// How the growth of one load ended.
enum Leg {
    Done,
    TooCoarse(Vec<usize>),
    Stopped(Reason, String, &'static str),
}

pub struct Path<'a> {
    structure: &'a Structure<'a>,
    stepping: &'a Stepping,
    watched: Vec<usize>,
    steps: usize,
    bifurcations: Vec<f64>,
    /// The factor from which moments of fixed axis leave stability undecided.
    undecided: Option<f64>,
    collapsed: bool,
}

impl<'a> Path<'a> {
    pub fn new(structure: &'a Structure<'a>, stepping: &'a Stepping) -> Self {
        Self {
            structure,
            stepping,
            watched: stepping.watched.clone(),
            steps: 0,
            bifurcations: Vec::new(),
            undecided: None,
            collapsed: false,
        }
    }

    pub fn follow(mut self) -> Result<Ending> {
        let (mesh, session) = (self.structure.mesh, self.structure.session);
        let (constant, loading) = (session.analysis.constant, session.analysis.loadings[0]);
        let mut shape = Configuration::large(mesh);
        for (base, growing, last) in
            constant.map(|constant| (None, constant, false)).into_iter().chain([(constant, loading, true)])
        {
            let mut corrector = Corrector::new(self.structure, self.stepping, base, growing)?;
            let mut point = corrector.start(std::mem::take(&mut shape))?;
            let plan = self.plan(&point, last);
            let stop = match self.follow_leg(&mut corrector, &plan, &mut point)? {
                Leg::TooCoarse(divisions) => return Ok(Ending::TooCoarse(divisions)),
                Leg::Done if !last => {
                    shape = point.shape;
                    continue;
                }
                Leg::Done => None,
                Leg::Stopped(reason, cause, help) => {
                    let (id, factor) = (&mesh.model.loadings[growing].id, units::shown(point.factor, ""));
                    Some(Diagnostic::error(
                        reason,
                        session.path(),
                        format!("stopped after step {}, at {factor} times `{id}`: {cause}", self.steps),
                        help,
                    ))
                }
            };
            self.warn(&point);
            if stop.is_none() || self.steps > 0 {
                self.send_state(
                    &corrector,
                    &point,
                    if stop.is_some() { Role::LastConverged(self.steps) } else { Role::Final },
                )?;
            }
            stop.map_or(Ok(()), |diagnostic| Err(Error::from(diagnostic)))?;
        }
        Ok(Ending::Reported)
    }

    /// A constant load is simply applied whole.
    fn plan(&self, start: &Point, last: bool) -> Plan {
        let (mesh, Stepping { control, steps, load_factor, until, .. }) = (self.structure.mesh, self.stepping);
        let to_factor = if last { *load_factor } else { Some(1.0) }
            .map(|end| Goal::new(Gauge::load(mesh), end, start, if last { *steps } else { 4 }));
        let to_target = until
            .filter(|_| last)
            .map(|target| Goal::new(Gauge::displacement(mesh, &target), target.value, start, *steps));
        Plan {
            control: if last { *control } else { Control::Load },
            goals: to_factor.into_iter().chain(to_target).collect(),
            metric: Metric::new(mesh, &start.rate),
            to_collapse: (last && self.stepping.collapse).then_some(2.0 / *steps as f64),
        }
    }

    fn follow_leg(&mut self, corrector: &mut Corrector<'a>, plan: &Plan, point: &mut Point) -> Result<Leg> {
        let (mesh, metric) = (self.structure.mesh, &plan.metric);
        if plan.control == Control::Displacement
            && plan.goals[0].gauge.measure(&point.rate).abs()
                <= 1e-12 * mesh.greatest_motion(&point.rate.motion) * mesh.size
        {
            let help = "name a displacement that the load causes, add an imperfection, or use control = \"arc_length\"";
            return Ok(Leg::Stopped(
                Reason::NotConverged,
                "the load does not move the displacement in `until`".to_owned(),
                help,
            ));
        }
        let (mut heading, mut stiffest) = (plan.first_heading(point), metric.motion_norm(&point.rate));
        // The share of a whole step to try; and while closing in on a critical point, the share within which it lies.
        let (mut share, mut fence) = (1.0_f64, None::<f64>);
        let mut unjudged = 0.0;
        while !plan.is_done(point) {
            if self.steps >= MOST_STEPS[0] + MOST_STEPS[1] * self.stepping.steps {
                let help = "check the sign and the size of `until` and `load_factor` against the path so far";
                return Ok(Leg::Stopped(Reason::NotConverged, "the path has not reached its end".to_owned(), help));
            }
            let (stride, most) = plan.stride(mesh, point, &heading);
            let along = metric.along(&heading);
            let gauge = if plan.control == Control::ArcLength { &along } else { &plan.goals[0].gauge };
            let here = Change { motion: point.shape.values.clone(), factor: point.factor };
            let finest = (RESOLUTION * metric.norm(&here) * (gauge.measure(&heading) / stride).abs()).max(SHORTEST);
            let tried = fence.map_or(share, |fence| if fence <= finest { fence } else { 0.5 * fence }).min(most);
            let found = self.attempt(corrector, plan, point, gauge, tried * stride)?;
            // A corner, such as where a tie goes slack, is taken once the step is short and goes about as far as predicted.
            let cornering = |step: &Change| {
                tried <= finest
                    && metric.norm(step) <= 3.0 * (tried * stride / gauge.measure(&heading)).abs()
                    && metric.dot(step, &heading) > 0.0
            };
            // Loads that balance themselves, as a restrained temperature does, leave only rounding to judge.
            let is_still = |step: &Change| {
                plan.control == Control::Load && mesh.has_kinks() && mesh.greatest_motion(&step.motion) < STILL
            };
            let Some(next) = found.filter(|next| {
                plan.is_smooth(point, next, &heading, mesh.has_kinks())
                    || cornering(&next.behind)
                    || is_still(&next.behind)
            }) else {
                if tried <= SHORTEST {
                    return self.dead_end(corrector, plan, point, stiffest, false);
                }
                (share, fence) = (0.5 * tried, None);
                continue;
            };

            let onward = plan.heading(&next);
            let turned_back = heading.factor * onward.factor < 0.0 && !is_still(&next.behind);
            let critical = self.critical(corrector, point, &next, turned_back);
            if critical.is_some() && tried > finest {
                fence = Some(tried);
                continue;
            }
            if critical.is_some_and(|own| own != Critical::SectionLimit) && plan.control == Control::Load {
                return self.dead_end(corrector, plan, point, stiffest, true);
            }
            share = (2.0 * share).min(1.0);
            fence = fence.map(|fence| fence - tried).filter(|&left| left > 0.0 && critical.is_none());
            (*point, heading) = (next, onward);
            corrector.peak = corrector.peak.max(point.factor.abs());
            stiffest = stiffest.min(metric.motion_norm(&point.rate));
            // The mesh is judged where the stresses may peak, and whenever the path has doubled in length.
            unjudged += metric.norm(&point.behind);
            if critical.is_some() || unjudged > metric.norm(&here) || plan.is_done(point) || self.steps % 8 == 7 {
                let loads = corrector.loads(point.factor);
                let wanted = mesh.wanted_divisions(&Situation::new(Theory::Large, &point.shape, &loads), COARSENESS)?;
                if wanted != mesh.divisions() {
                    return Ok(Leg::TooCoarse(wanted));
                }
                unjudged = 0.0;
            }
            self.record(corrector, plan, point, critical)?;
            if critical.is_some() && plan.to_collapse.is_some() {
                self.bifurcations.clear();
                self.collapsed = true;
                return Ok(Leg::Done);
            } else if critical == Some(Critical::SectionLimit) {
                let place = mesh.element_path(point.usage.1);
                let id =
                    critical_member(mesh, point, Critical::SectionLimit).map(|member| &mesh.model.members[member].id);
                let cause =
                    format!("a section of `{}` reaches its limit of strain", id.cloned().unwrap_or(place.to_string()));
                let help = match self.stepping.collapse {
                    true => "strengthen it, or reduce the `constant` load",
                    false => "strengthen it, or set `collapse = true` to have this as the result",
                };
                return Ok(Leg::Stopped(Reason::Unstable, cause, help));
            }
        }
        if plan.to_collapse.is_some() {
            self.structure.session.notice(
                "the structure has not collapsed at the end of the path".to_owned(),
                "remove `load_factor` and `until`",
            );
        }
        Ok(Leg::Done)
    }

    /// A step that would pass a goal lands on it.
    fn attempt(
        &self,
        corrector: &Corrector<'a>,
        plan: &Plan,
        from: &Point,
        gauge: &Gauge,
        amount: f64,
    ) -> Result<Option<Point>> {
        let Some(mut next) = corrector.advance(from, gauge, amount)? else { return Ok(None) };
        for goal in &plan.goals {
            if goal.remaining(&next) < 0.0 && !goal.is_reached(&next) {
                let Some(landed) = corrector.advance(from, &goal.gauge, goal.gap(from))? else { return Ok(None) };
                next = landed;
            }
        }
        next.factor = plan.goals.iter().fold(next.factor, |factor, goal| goal.tidied(factor));
        Ok(Some(next))
    }

    /// What lies between two points.
    fn critical(&mut self, corrector: &Corrector, from: &Point, to: &Point, turned_back: bool) -> Option<Critical> {
        let changed = from.tangent.negatives() != to.tangent.negatives();
        if to.usage.0 >= 1.0 {
            return Some(Critical::SectionLimit);
        }
        // Such moments may keep stable what the symmetric part alone would not. A collapse load does not count on that.
        if (changed || to.tangent.negatives() > 0)
            && !turned_back
            && !self.stepping.collapse
            && corrector.is_driven_by_couples(to)
            && let Some(diverges) = corrector.diverges([from, to])
        {
            self.undecided = self.undecided.or(Some(to.factor).filter(|_| changed && !diverges));
            return diverges.then_some(Critical::Bifurcation);
        }
        if turned_back { Some(Critical::Limit) } else { changed.then_some(Critical::Bifurcation) }
    }

    /// Says why no step can be taken from a point.
    fn dead_end(
        &mut self,
        corrector: &Corrector,
        plan: &Plan,
        point: &Point,
        stiffest: f64,
        unstable_beyond: bool,
    ) -> Result<Leg> {
        let softened = plan.metric.motion_norm(&point.rate) > SOFTENING * stiffest;
        let (critical, reason, cause, help) = match plan.control {
            Control::Load if softened => (
                Some(Critical::Limit),
                Reason::Unstable,
                "this is a limit point, and the structure can carry no more",
                "to follow the snap-through, set control = \"arc_length\", or give a displacement in `until`",
            ),
            Control::Load if unstable_beyond => (
                Some(Critical::Bifurcation),
                Reason::Unstable,
                "this is a bifurcation, and beyond it the structure is unstable",
                "add an imperfection to follow the buckling, or reduce the load",
            ),
            Control::Displacement => (
                None,
                Reason::NotConverged,
                "no equilibrium lies further on; the displacement may turn back here",
                "set control = \"arc_length\"",
            ),
            _ => (
                None,
                Reason::NotConverged,
                "no equilibrium was found further on, even in very short steps",
                "try control = \"arc_length\", method = \"newton\", or a greater `max_iterations`",
            ),
        };
        if critical.is_some() && self.steps > 0 {
            // The last step is sent again, now known for what it is.
            self.steps -= 1;
            self.send_step(corrector, point, critical)?;
        }
        Ok(Leg::Stopped(reason, cause.to_owned(), help))
    }

    fn record(&mut self, corrector: &Corrector, plan: &Plan, point: &Point, critical: Option<Critical>) -> Result<()> {
        self.bifurcations.extend((critical == Some(Critical::Bifurcation)).then_some(point.factor));
        let step = self.send_step(corrector, point, critical)?;
        let remaining = plan.goals.iter().map(|goal| goal.remaining(point)).fold(f64::INFINITY, f64::min);
        self.structure.session.progress(Progress {
            stage: "stepping",
            loading: Some(corrector.loading),
            step: step.number,
            step_count: step.number + (remaining - 1e-7).ceil().clamp(0.0, 1e6) as usize,
            load_factor: point.factor,
            iterations: point.iterations,
            residual: point.residual,
            watched: step.watched,
            time: 0.0,
        })
    }

    fn send_step(&mut self, corrector: &Corrector, point: &Point, critical: Option<Critical>) -> Result<PathStep> {
        let mesh = self.structure.mesh;
        if self.watched.is_empty() {
            let moves = |node: &usize| mesh.nodes[*node].vector(&point.shape.values, Freedom::Ux).norm();
            self.watched.extend((0..mesh.model.nodes.len()).rev().max_by(|a, b| moves(a).total_cmp(&moves(b))));
        }
        self.steps += 1;
        let step = PathStep {
            number: self.steps,
            loading: corrector.loading,
            load_factor: point.factor,
            iterations: point.iterations,
            residual: point.residual,
            stable: point.tangent.negatives() == 0,
            critical,
            member: critical.and_then(|critical| critical_member(mesh, point, critical)),
            collapse: critical.is_some() && self.stepping.collapse,
            watched: self
                .watched
                .iter()
                .map(|&node| NodeValues { node, values: point.shape.of_node(mesh, node) })
                .collect(),
        };
        self.structure.session.send(Results::Step(step.clone()))?;
        if self.stepping.shapes {
            self.send_state(corrector, point, Role::Step(self.steps))?;
        }
        Ok(step)
    }

    fn send_state(&self, corrector: &Corrector, point: &Point, role: Role) -> Result<()> {
        let (factors, loads) = (corrector.factors(point.factor), corrector.loads(point.factor));
        let solution = self.structure.settle(
            corrector.loading,
            &factors,
            &Situation::new(Theory::Large, &point.shape, &loads),
            corrector.scale(point.factor),
        )?;
        let label =
            results::Label { subject: results::Subject::Loading(corrector.loading), load_factor: point.factor, role };
        results::send_solution(self.structure.mesh, self.structure.session, label, &solution)
    }

    fn warn(&self, end: &Point) {
        let session = self.structure.session;
        if !self.bifurcations.is_empty() {
            let factors = spelling::listed(self.bifurcations.iter().map(|&factor| units::shown(factor, "")), 8);
            session.notice(
                format!(
                    "the path passes a bifurcation at a load factor of {factors}, where a real structure would leave it"
                ),
                "add an imperfection to follow the branch",
            );
        }
        if let Some(factor) = self.undecided {
            let message = format!(
                "stability is not checked from a load factor of {}: moments whose axes stay fixed in space have no static test",
                units::shown(factor, "")
            );
            session.notice(message, "a `buckling` analysis takes them as semi-tangential");
        } else if end.tangent.negatives() > 0 && !self.collapsed {
            session.notice("the final state is in equilibrium, but is unstable under a fixed load".to_owned(), "");
        }
    }
}
