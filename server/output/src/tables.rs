//! Result tables, in SI. Each goes wherever the caller puts its rows.

use crate::json::critical_point;
use crate::{DISPLACEMENTS, FORCES, Run, design};
use dovela_proto::v1::{MemberResult, NodeEnvelope, NodeValues, RegionResult};
use std::collections::HashSet;
use std::io;

/// Where the rows of one table go.
pub trait Rows {
    fn add(&mut self, keys: &[&str], values: &mut dyn Iterator<Item = Option<&f64>>) -> io::Result<()>;
    /// Called once, after the last row.
    fn flush(&mut self) -> io::Result<()>;
}

/// Starts a table, from its name and the headings of its text and of its numbers.
pub type Start<'a, 'b> = &'a dyn Fn(&str, &[&str], &[&str]) -> io::Result<Box<dyn Rows + 'b>>;

/// The unit of a column of numbers. It is empty for a ratio, and `SI` where it depends on the row.
pub fn unit(table: &str, column: &str) -> &'static str {
    let is_per_length = table.ends_with("regions") || table == "line_reactions";
    match (table, column) {
        ("modes", _) => "",
        ("reinforcement", _) => "m2/m",
        (_, "mx" | "my" | "mz" | "mxy" | "m1" | "m2") if is_per_length => "N*m/m",
        (_, "fx" | "fy" | "fz" | "vx" | "vy" | "nx" | "ny" | "nxy" | "n1" | "n2") if is_per_length => "N/m",
        (_, "mx" | "my" | "mz") => "N*m",
        (_, "fx" | "fy" | "fz" | "n" | "vy" | "vz") => "N",
        (_, "x" | "y" | "z" | "ux" | "uy" | "uz" | "dy" | "dz" | "min_x" | "max_x") => "m",
        (_, "level" | "height" | "drift_x" | "drift_y") => "m",
        (_, "rx" | "ry" | "rz") => "rad",
        (_, "bimoment") => "N*m2",
        (_, "py" | "pz") => "N/m",
        (_, "von_mises" | "soil" | "sxx" | "syy" | "szz" | "sxy" | "syz" | "sxz" | "tau_v" | "tau_t") => "Pa",
        (_, "frequency") => "Hz",
        (_, "period" | "time") => "s",
        (_, "min" | "max" | "value") => "SI",
        _ if column.starts_with("sigma") => "Pa",
        _ if column.contains("shear_") => "N",
        _ => "",
    }
}

/// Starts every table, and gives it its rows.
pub fn fill_tables(run: &Run, start: Start) -> io::Result<()> {
    let quantities: Vec<&str> =
        ["x"].into_iter().chain(MemberResult::default().quantities().map(|(name, _)| name)).collect();
    let table = |name: &str, keys: &[&str], values: &[&str]| start(name, keys, values).map(Table);
    let mut caveats = start("caveats", &["caveat"], &[])?;
    run.caveats().try_for_each(|caveat| caveats.add(&[caveat], &mut std::iter::empty()))?;
    caveats.flush()?;
    let mut displacements = table("displacements", &["analysis", "load", "node"], &DISPLACEMENTS)?;
    let mut reactions = table("reactions", &["analysis", "load", "node"], &FORCES)?;
    let mut members = table("members", &["analysis", "load", "member"], &quantities)?;
    let mut extremes =
        table("member_extremes", &["analysis", "load", "member", "quantity"], &["min", "min_x", "max", "max_x"])?;
    let mut equilibrium = table("equilibrium", &["analysis", "load", "sum"], &[&FORCES[..], &["error"]].concat())?;
    let mut bounded_displacements =
        table("envelope_displacements", &["analysis", "envelope", "node", "bound"], &DISPLACEMENTS)?;
    let mut bounded_reactions = table("envelope_reactions", &["analysis", "envelope", "node", "bound"], &FORCES)?;
    let mut bounded_members = table("envelope_members", &["analysis", "envelope", "member", "bound"], &quantities)?;
    let mut factors = table("buckling_factors", &["analysis", "load", "mode"], &["factor"])?;
    let mut lengths = table("buckling_lengths", &["analysis", "load", "member"], &["n", "y", "z"])?;
    let mut modes = table("modes", &["analysis", "mode", "node"], &DISPLACEMENTS)?;
    let mut shapes = table("shapes", &["analysis", "step", "node"], &DISPLACEMENTS)?;
    let mut path = table(
        "path",
        &["analysis", "load", "step", "stable", "critical", "node"],
        &[&["load_factor"][..], &DISPLACEMENTS].concat(),
    )?;
    write_design(run, start)?;
    write_regions(run, start)?;
    write_parts(run, start)?;
    write_dynamics(run, start)?;
    for analysis in &run.analyses {
        if let Some(found) = &analysis.buckling {
            let mut numbered = found.factors.iter().zip(1..);
            numbered.try_for_each(|(factor, mode)| {
                factors.row(&[&analysis.id, &found.load, &format!("{mode}")], [Some(factor)].into_iter())
            })?;
            for own in &found.members {
                lengths.row(
                    &[&analysis.id, &found.load, &own.member],
                    [Some(&own.n), own.y.as_ref(), own.z.as_ref()].into_iter(),
                )?;
            }
        }
        for (table, states) in [(&mut modes, &analysis.modes), (&mut shapes, &analysis.shapes)] {
            states
                .iter()
                .try_for_each(|state| table.nodes([&analysis.id, &state.number.to_string()], &state.displacements))?;
        }
        for (step, node) in analysis.path.iter().flat_map(|step| step.watched.iter().map(move |node| (step, node))) {
            let keys = [
                analysis.id.as_str(),
                &step.load,
                &step.step.to_string(),
                &step.stable.to_string(),
                &critical_point(step),
                &node.node,
            ];
            path.row(&keys, [&step.load_factor].into_iter().chain(&node.values).map(Some))?;
        }
        for case in &analysis.cases {
            let keys = [analysis.id.as_str(), &case.load];
            displacements.nodes(keys, &case.displacements)?;
            reactions.nodes(keys, &case.reactions)?;
            for member in &case.members {
                members.stations(&[keys[0], keys[1], &member.member], member)?;
                extremes.extremes(keys, member)?;
            }
            if let Some(sums) = &case.equilibrium {
                for (name, values) in [("applied", &sums.applied), ("reactions", &sums.reactions)] {
                    equilibrium.row(&[keys[0], keys[1], name], values.iter().chain([&sums.error]).map(Some))?;
                }
            }
        }
        for envelope in &analysis.envelopes {
            let keys = [analysis.id.as_str(), &envelope.id];
            bounded_displacements.bounds(keys, &envelope.displacements)?;
            bounded_reactions.bounds(keys, &envelope.reactions)?;
            for (bound, member) in
                envelope.members.iter().flat_map(|member| [("min", &member.min), ("max", &member.max)])
            {
                member.iter().try_for_each(|member| {
                    bounded_members.stations(&[keys[0], keys[1], &member.member, bound], member)
                })?;
            }
        }
    }
    let tables = [
        displacements,
        reactions,
        members,
        extremes,
        equilibrium,
        bounded_displacements,
        bounded_reactions,
        bounded_members,
    ];
    tables.into_iter().chain([factors, lengths, modes, shapes, path]).try_for_each(|mut table| table.0.flush())
}

fn write_dynamics(run: &Run, start: Start) -> io::Result<()> {
    let table = |name: &str, keys: &[&str], values: &[&str]| start(name, keys, values).map(Table);
    let ratios = DISPLACEMENTS.map(|freedom| format!("mass_ratio_{freedom}"));
    let columns: Vec<&str> = ["frequency", "period"].into_iter().chain(ratios.iter().map(String::as_str)).collect();
    let mut frequencies = table("frequencies", &["analysis", "mode"], &columns)?;
    let columns = ["level", "height", "shear_x", "shear_y", "drift_x", "drift_y", "theta_x", "theta_y"];
    let mut storeys = table("storeys", &["analysis", "load"], &columns)?;
    let columns = [&["time", "base_shear_x", "base_shear_y", "base_shear_z"][..], &DISPLACEMENTS].concat();
    let mut history = table("history", &["analysis", "step", "node"], &columns)?;
    for analysis in &run.analyses {
        for (mode, number) in analysis.by_mode(|mode| mode).into_iter().zip(1..) {
            frequencies.row(
                &[&analysis.id, &format!("{number}")],
                [&mode.frequency, &mode.period].into_iter().chain(&mode.mass_ratios).map(Some),
            )?;
        }
        for case in &analysis.cases {
            for own in case.seismic.iter().flat_map(|sums| &sums.storeys) {
                let values =
                    [&own.level, &own.height].into_iter().chain(&own.shear).chain(&own.drift).chain(&own.theta);
                storeys.row(&[&analysis.id, &case.load], values.map(Some))?;
            }
        }
        for (step, node) in analysis.history.iter().flat_map(|step| step.watched.iter().map(move |node| (step, node))) {
            let values = [&step.time].into_iter().chain(&step.base_shear).chain(&node.values);
            history.row(&[&analysis.id, &step.step.to_string(), &node.node], values.map(Some))?;
        }
    }
    [frequencies, storeys, history].into_iter().try_for_each(|mut table| table.0.flush())
}

/// A row for each node and each element of a region, with a column for each quantity that any region has.
fn write_regions(run: &Run, start: Start) -> io::Result<()> {
    let states = run.analyses.iter().flat_map(|own| own.cases.iter().map(move |case| (own, case)));
    let names = field_names(states.clone().flat_map(|(_, case)| &case.regions));
    let table = |name: &str, keys: &[&str], values: &[&str]| start(name, keys, values).map(Table);
    let mut regions = table("regions", &["analysis", "load", "region", "node", "element"], &names)?;
    let mut bounded =
        table("envelope_regions", &["analysis", "envelope", "region", "bound", "node", "element"], &names)?;
    let mut lines = table("line_reactions", &["analysis", "load", "line_support", "node"], &FORCES)?;
    let mut nodes = table("nodes", &["node"], &["x", "y", "z"])?;
    run.mesh.nodes.iter().try_for_each(|node| nodes.row(&[&node.id], node.position.iter().map(Some)))?;
    for (analysis, case) in states {
        case.regions
            .iter()
            .try_for_each(|own| regions.region(&[&analysis.id, &case.load, &own.region], own, &names))?;
        for (line, node) in
            case.line_reactions.iter().flat_map(|line| line.per_length.iter().map(move |node| (line, node)))
        {
            lines.row(&[&analysis.id, &case.load, &line.line_support, &node.node], node.values.iter().map(Some))?;
        }
    }
    for (analysis, envelope) in
        run.analyses.iter().flat_map(|own| own.envelopes.iter().map(move |envelope| (own, envelope)))
    {
        for (bound, region) in envelope.regions.iter().flat_map(|own| [("min", &own.min), ("max", &own.max)]) {
            region
                .iter()
                .try_for_each(|own| bounded.region(&[&analysis.id, &envelope.id, &own.region, bound], own, &names))?;
        }
    }
    [regions, bounded, lines, nodes].into_iter().try_for_each(|mut table| table.0.flush())
}

/// A row for each check of a member, and for each reason why it is not checked.
fn write_design(run: &Run, start: Start) -> io::Result<()> {
    let keys = ["code", "member", "status", "check", "combination", "not_checked"];
    let mut checks = Table(start("design", &keys, &["utilisation", "x"])?);
    let mut factors = Table(start("design_combinations", &["code", "combination", "load_case"], &["factor"])?);
    for whole in &run.designs {
        for (member, status) in whole.members.iter().map(|member| (member, design::word_for(member.status()))) {
            for found in &member.checks {
                checks.row(
                    &[&whole.code, &member.member, &status, &found.check, &found.combination, ""],
                    [&found.utilisation, &found.x].into_iter().map(Some),
                )?;
            }
            member.not_checked.iter().try_for_each(|reason| {
                checks.row(&[&whole.code, &member.member, &status, "", "", reason], [None; 2].into_iter())
            })?;
        }
        for (combination, term) in whole
            .combinations
            .iter()
            .flat_map(|combination| combination.factors.iter().map(move |term| (combination, term)))
        {
            factors.row(&[&whole.code, &combination.id, &term.load_case], [term.factor.as_ref()].into_iter())?;
        }
    }
    checks.0.flush().and(factors.0.flush())
}

/// As for members; and the headlines of every check, and the steel that surfaces need.
fn write_parts(run: &Run, start: Start) -> io::Result<()> {
    let table = |name: &str, keys: &[&str], values: &[&str]| start(name, keys, values).map(Table);
    let mut checks = table(
        "design_parts",
        &["code", "foundation", "object", "status", "check", "combination", "place", "reason"],
        &["utilisation"],
    )?;
    let mut values = table("design_values", &["code", "foundation", "object", "check", "name"], &["value"])?;
    let names = field_names(run.designs.iter().flat_map(|whole| &whole.reinforcement));
    let mut steel = table("reinforcement", &["code", "region", "node", "element"], &names)?;
    for whole in &run.designs {
        let parts = whole.surfaces.iter().chain(&whole.foundations);
        for (part, status) in parts.clone().map(|part| (part, design::word_for(part.status()))) {
            let made =
                part.checks.iter().map(|own| ([&*own.check, &own.combination, &own.place, ""], Some(&own.utilisation)));
            let failed = part.failures.iter().map(|own| (["", &own.combination, "", &own.reason], None));
            for (keys, utilisation) in
                made.chain(failed).chain(part.not_checked.iter().map(|reason| (["", "", "", reason], None)))
            {
                checks.row(
                    &[[&*whole.code, &part.foundation, &part.object, &status], keys].concat(),
                    [utilisation].into_iter(),
                )?;
            }
        }
        let of_members = whole.members.iter().map(|own| ("", &own.member, &own.checks));
        for (foundation, object, all) in
            of_members.chain(parts.map(|own| (own.foundation.as_str(), &own.object, &own.checks)))
        {
            for (check, step) in all.iter().flat_map(|check| check.headlines.iter().map(move |step| (check, step))) {
                values.row(
                    &[&whole.code, foundation, object, &check.check, &step.symbol],
                    [Some(&step.value)].into_iter(),
                )?;
            }
        }
        whole.reinforcement.iter().try_for_each(|own| steel.region(&[&whole.code, &own.region], own, &names))?;
    }
    [checks, values, steel].into_iter().try_for_each(|mut table| table.0.flush())
}

/// Each once.
fn field_names<'a>(regions: impl Iterator<Item = &'a RegionResult>) -> Vec<&'a str> {
    let mut seen = HashSet::new();
    regions
        .flat_map(|region| &region.fields)
        .map(|field| field.name.as_str())
        .filter(|name| seen.insert(*name))
        .collect()
}

struct Table<'a>(Box<dyn Rows + 'a>);

impl Table<'_> {
    fn row<'a>(&mut self, keys: &[&str], mut values: impl Iterator<Item = Option<&'a f64>>) -> io::Result<()> {
        self.0.add(keys, &mut values)
    }

    fn nodes(&mut self, [analysis, load]: [&str; 2], nodes: &[NodeValues]) -> io::Result<()> {
        nodes.iter().try_for_each(|node| self.row(&[analysis, load, &node.node], node.values.iter().map(Some)))
    }

    fn bounds(&mut self, [analysis, envelope]: [&str; 2], nodes: &[NodeEnvelope]) -> io::Result<()> {
        let mut rows = nodes.iter().flat_map(|node| [(node, "min", &node.min), (node, "max", &node.max)]);
        rows.try_for_each(|(node, bound, values)| {
            self.row(&[analysis, envelope, &node.node, bound], values.iter().map(Some))
        })
    }

    fn stations(&mut self, keys: &[&str], member: &MemberResult) -> io::Result<()> {
        let mut stations = member.x.iter().enumerate();
        stations.try_for_each(|(i, x)| {
            self.row(keys, [Some(x)].into_iter().chain(member.quantities().map(|(_, values)| values.get(i))))
        })
    }

    fn region(&mut self, keys: &[&str], region: &RegionResult, names: &[&str]) -> io::Result<()> {
        let columns: Vec<_> = names.iter().map(|name| region.fields.iter().find(|field| field.name == *name)).collect();
        for (i, node) in region.nodes.iter().enumerate() {
            self.row(
                &[keys, &[node, ""]].concat(),
                columns.iter().map(|field| field.and_then(|own| own.at_nodes.get(i))),
            )?;
        }
        region.elements.iter().enumerate().try_for_each(|(i, element)| {
            self.row(
                &[keys, &["", element]].concat(),
                columns.iter().map(|field| field.and_then(|own| own.at_centres.get(i))),
            )
        })
    }

    fn extremes(&mut self, [analysis, load]: [&str; 2], member: &MemberResult) -> io::Result<()> {
        for (name, values) in member.quantities() {
            let points = || values.iter().zip(&member.x);
            if let Some((least, most)) =
                points().min_by(|a, b| a.0.total_cmp(b.0)).zip(points().min_by(|a, b| b.0.total_cmp(a.0)))
            {
                self.row(
                    &[analysis, load, &member.member, name],
                    [least.0, least.1, most.0, most.1].into_iter().map(Some),
                )?;
            }
        }
        Ok(())
    }
}
