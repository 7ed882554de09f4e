//! The calculations on a section with its materials.

use dovela_fibres::{Curve, Defaults, Domain, Section, Triple, material_inputs, strain_range};
use dovela_plugin::{Function, Parameter, Problem, Result, Value, Working};
use std::f64::consts::{PI, TAU};

const MOST_POINTS: usize = 20_000;
const FORCES: u32 = 20;
const CURVATURES: u32 = 50;

pub fn calculations() -> Vec<Function> {
    let quantity = Parameter::quantity;
    let list = |name, unit, help| quantity(name, unit, help).list();
    let n = quantity("n_ed", "kN", "Axial force, positive in tension").default(0.0);
    let moment = |name| quantity(name, "kN*m", "Moment about the origin").default(0.0);
    let forces = vec![n.clone(), moment("my_ed"), moment("mz_ed")];
    let axial = vec![
        quantity("n_compression_rd", "kN", "Greatest compression under a uniform strain"),
        quantity("n_tension_rd", "kN", "Greatest tension"),
    ];
    let direction = |name, help| quantity(name, "deg", help).usually(0.0, 6.3);
    vec![
        calculation(
            ["capacity", "Resistance of a section of steel or concrete to axial force and biaxial bending"],
            forces.clone(),
            [
                vec![
                    quantity("load_factor", "", "Greatest multiple of all three forces"),
                    quantity("utilisation", "", "Its inverse"),
                    quantity("m_rd", "kN*m", "Greatest moment in the same direction, under `n_ed`"),
                ],
                axial.clone(),
            ]
            .concat(),
            capacity,
        ),
        calculation(
            ["interaction", "N-M curves, My-Mz contours, or the whole surface"],
            vec![
                list("axial_forces", "kN", "By default 21, from the resistance in tension to that in compression"),
                direction("directions", "Of the moment, from My towards Mz; 0 by default").list(),
            ],
            [
                vec![
                    list("n", "kN", "For each force, and within it each direction"),
                    list("my", "kN*m", "Resistance"),
                    list("mz", "kN*m", "Resistance"),
                    list("m_rd", "kN*m", "Its size; 0 if the force cannot be carried"),
                ],
                axial,
            ]
            .concat(),
            interaction,
        ),
        calculation(
            ["moment_curvature", "Moment against curvature, under an axial force"],
            vec![
                n,
                direction("direction", "Of the curvature, from ky towards kz").default(0.0),
                quantity("curvatures", "1/m", "By default 50, up to the ultimate one").at_least(0.0).list(),
            ],
            vec![
                list("curvatures", "1/m", "Sizes"),
                list("my", "kN*m", "At each"),
                list("mz", "kN*m", "At each"),
                list("axial_strain", "", "At the origin"),
                quantity("ultimate_curvature", "1/m", "At which a strain reaches its limit"),
                quantity("ultimate_moment", "kN*m", "Its size there"),
            ],
            moment_curvature,
        ),
        calculation(
            ["strain_state", "Strains and stresses under axial force and biaxial bending"],
            forces,
            vec![
                quantity("axial_strain", "", "At the origin"),
                quantity("curvature_y", "1/m", "With the sign of My"),
                quantity("curvature_z", "1/m", "With the sign of Mz"),
                quantity("ei_secant_y", "kN*m2", "Moment over curvature"),
                quantity("ei_secant_z", "kN*m2", "Moment over curvature"),
                quantity("concrete_strain_min", "", "Greatest shortening of the concrete, which is negative"),
                quantity("steel_stress_max", "MPa", "Its magnitude"),
                quantity("bar_stress_max", "MPa", "Its magnitude"),
            ],
            strain_state,
        ),
    ]
}

fn calculation(
    [name, help]: [&str; 2],
    own: Vec<Parameter>,
    outputs: Vec<Parameter>,
    run: fn(&Domain, &Value, &mut Working) -> Result<()>,
) -> Function {
    let inputs =
        [vec![Parameter::section("section", "A catalogue name or a shape").required()], own, material_inputs()]
            .concat();
    Function::calculation(name, help, inputs, outputs, move |input, working| {
        let section = Section::read(input.field("section")?, input, Defaults::USUAL, working.host)?;
        let materials = &section.materials;
        materials.warn_of_unused(input, working.host);
        let strengths = [
            ("fyd", "fy / γa", materials.steel.strength),
            ("fc", "αcc fck / γc", materials.concrete.strength),
            ("fsd", "fsk / γs", materials.bars.strength),
        ];
        for (symbol, formula, strength) in strengths.into_iter().filter(|(.., strength)| *strength > 0.0) {
            working.step(symbol, formula, strength, "MPa", "");
        }
        if !section.is_plastic() {
            working.step("εc", "at the peak stress", materials.concrete.peak, "", "EN 1992-1-1 table 3.1");
            working.step("εcu", "the limit", materials.concrete.ultimate, "", "EN 1992-1-1 table 3.1");
        }
        run(&section.domain(), input, working)
    })
}

fn forces(input: &Value) -> Result<Triple> {
    Ok(Triple::new(input.number("n_ed")?, input.number("my_ed")?, input.number("mz_ed")?))
}

fn write_axial(domain: &Domain, working: &mut Working) {
    working.result("n_compression_rd", "∫ σ dA under a uniform strain", domain.axial[0], "kN", "");
    working.result("n_tension_rd", "∫ σ dA under a uniform strain", domain.axial[1], "kN", "");
}

/// `None` if no moment in this line can be carried; negative if only the opposite one can.
fn resistance(domain: &Domain, n: f64, direction: f64, working: &mut Working) -> Option<f64> {
    let most = domain.moment(n, direction);
    if most.is_some_and(|most| most > 0.0) && domain.needs_moment(n, direction) {
        let message = "the section carries some of these axial forces only with a moment about the origin, so one well below `m_rd` fails too";
        working.host.warn(Problem::new(
            "",
            message,
            "`sections.capacity` gives the utilisation of any one set of forces",
        ));
    }
    most
}

fn capacity(domain: &Domain, input: &Value, working: &mut Working) -> Result<()> {
    let forces = forces(input)?;
    write_axial(domain, working);
    let direction = if forces[1] == 0.0 && forces[2] == 0.0 { 0.0 } else { forces[2].atan2(forces[1]) };
    let most = resistance(domain, forces[0], direction, working).unwrap_or(0.0).max(0.0);
    working.result("m_rd", "the greatest over the planes within the limits", most, "kN*m", "");
    let factor = domain.load_factor(&forces);
    if factor == 0.0 {
        return Err(dovela_fibres::carries_nothing());
    } else if factor.is_finite() {
        working.result("load_factor", "the greatest multiple of (N, My, Mz) that is resisted", factor, "", "");
    }
    working.result("utilisation", "1 / load factor", factor.recip(), "", "");
    Ok(())
}

fn interaction(domain: &Domain, input: &Value, working: &mut Working) -> Result<()> {
    let [compression, tension] = domain.axial;
    let even =
        || (0..=FORCES).map(|step| tension - (tension + compression) * f64::from(step) / f64::from(FORCES)).collect();
    let forces: Vec<f64> = if input.get("axial_forces").is_some() { input.numbers("axial_forces") } else { even() };
    let directions = if input.get("directions").is_some() { input.numbers("directions") } else { vec![0.0] };
    if !(1..=MOST_POINTS).contains(&(forces.len() * directions.len())) {
        return Err(Problem::new(
            "directions",
            format!("the forces times the directions must be from 1 to {MOST_POINTS}"),
            "change either list",
        ));
    }
    write_axial(domain, working);
    let mut point = |n: f64, direction: f64| {
        let exact = |share: f64| if share.abs() < 1e-12 { 0.0 } else { share };
        resistance(domain, n, direction, working)
            .map(|moment| [moment * exact(direction.cos()) + 0.0, moment * exact(direction.sin()) + 0.0, moment])
    };
    let rows: Vec<(f64, Vec<_>)> =
        forces.iter().map(|&n| (n, directions.iter().map(|&direction| point(n, direction)).collect())).collect();
    working.output("n", rows.iter().flat_map(|(n, row)| row.iter().map(|_| *n)).collect::<Value>());
    for (index, name) in ["my", "mz", "m_rd"].into_iter().enumerate() {
        let value = |point: &Option<[f64; 3]>| point.filter(|point| point[2] > 0.0).map_or(0.0, |point| point[index]);
        working.output(name, rows.iter().flat_map(|(_, row)| row).map(value).collect::<Value>());
    }
    // The plots have only points of the surface, with no zeros in place of what is not carried.
    if forces.len() > 1 {
        let curve = |(i, direction): (usize, &f64)| {
            (
                format!("at {:.4} deg", direction.to_degrees()).replace(".0000", ""),
                rows.iter().filter_map(|(n, row)| Some([row[i]?[2], -n])).collect(),
            )
        };
        working.plot(
            "Axial force against moment",
            [["M", "kN*m"], ["Compression", "kN"]],
            directions.iter().enumerate().map(curve),
        );
    }
    if directions.len() > 1 {
        // It is closed if the way back to the first direction is no longer than the other steps.
        let (first, last) = (directions[0], directions[directions.len() - 1]);
        let closes = (last - first).abs() > PI
            && TAU - (last - first).abs() <= 1.001 * (last - first).abs() / (directions.len() - 1) as f64;
        let contour = |(n, row): &(f64, Vec<Option<[f64; 3]>>)| {
            (
                format!("N = {:.0} kN", 1e-3 * n),
                row.iter().chain(row.first().filter(|_| closes)).flatten().map(|point| [point[0], point[1]]).collect(),
            )
        };
        working.plot("Moments under each axial force", [["My", "kN*m"], ["Mz", "kN*m"]], rows.iter().map(contour));
    }
    Ok(())
}

fn require_strains(domain: &Domain) -> Result<()> {
    if domain.section.materials.concrete.curve == Curve::Plastic {
        return Err(Problem::new(
            "material_law",
            "the plastic law has no strains",
            "use `parabola_rectangle` or `nonlinear`",
        ));
    }
    Ok(())
}

fn moment_curvature(domain: &Domain, input: &Value, working: &mut Working) -> Result<()> {
    require_strains(domain)?;
    let (n, direction) = (input.number("n_ed")?, input.number("direction")?);
    let (last, limited) = domain.ultimate_plane(n, direction).ok_or_else(|| {
        let range = format!("keep it from {:.0} to {:.0} kN", -1e-3 * domain.axial[0], 1e-3 * domain.axial[1]);
        Problem::new("n_ed", "the section cannot carry this axial force", range)
    })?;
    let size = |triple: &Triple| triple[1].hypot(triple[2]);
    let formula =
        if limited { "a strain reaches its limit" } else { "no limit is reached, and the section is plastic" };
    let ultimate = working.result("ultimate_curvature", formula, size(&last), "1/m", "");
    working.result("ultimate_moment", "√(My² + Mz²)", size(&domain.section.forces(&last)), "kN*m", "");
    let even = || (1..=CURVATURES).map(|step| ultimate * f64::from(step) / f64::from(CURVATURES)).collect();
    let curvatures: Vec<f64> = if input.get("curvatures").is_some() { input.numbers("curvatures") } else { even() };
    if curvatures.len() > MOST_POINTS {
        return Err(Problem::new("curvatures", format!("there are more than {MOST_POINTS}"), "give fewer"));
    }
    let plane = |(index, &curvature): (usize, &f64)| {
        let found = domain
            .bent(n, &(Triple::new(0.0, direction.cos(), direction.sin()) * curvature))
            .filter(|_| curvature <= ultimate);
        found.or(((curvature - ultimate).abs() <= 1e-6 * ultimate).then_some(last)).ok_or_else(|| {
            Problem::new(
                format!("curvatures[{index}]"),
                format!("this is beyond the ultimate curvature, {ultimate:.6} 1/m"),
                "leave it out",
            )
        })
    };
    let planes: Vec<Triple> = curvatures.iter().enumerate().map(plane).collect::<Result<_>>()?;
    let moments: Vec<Triple> = planes.iter().map(|plane| domain.section.forces(plane)).collect();
    working.output("curvatures", curvatures.clone());
    for (name, list, index) in [("my", &moments, 1), ("mz", &moments, 2), ("axial_strain", &planes, 0)] {
        working.output(name, list.iter().map(|triple| triple[index]).collect::<Value>());
    }
    let curve = |(name, index): (&str, usize)| {
        (name.to_owned(), curvatures.iter().zip(&moments).map(|(curvature, at)| [*curvature, at[index]]).collect())
    };
    working.plot("Moment against curvature", [["Curvature", "1/m"], ["M", "kN*m"]], [("My", 1), ("Mz", 2)].map(curve));
    Ok(())
}

fn strain_state(domain: &Domain, input: &Value, working: &mut Working) -> Result<()> {
    require_strains(domain)?;
    let (forces, section) = (forces(input)?, domain.section);
    let factor = domain.load_factor(&forces);
    let plane = (factor >= 1.0 - 1e-7).then(|| domain.plane_under(&forces)).flatten();
    let plane = plane.filter(|plane| section.usage(plane) <= 1.0 + 1e-4).ok_or_else(|| {
        Problem::new(
            "",
            format!("these forces are not within the section's resistance, which is {factor:.4} times them"),
            "reduce them; `sections.capacity` gives the limit",
        )
    })?;
    for (index, (name, unit)) in
        [("axial_strain", ""), ("curvature_y", "1/m"), ("curvature_z", "1/m")].into_iter().enumerate()
    {
        working.result(name, "for ∫ σ dA to balance the forces", plane[index], unit, "");
    }
    for (index, name) in [(1, "ei_secant_y"), (2, "ei_secant_z")]
        .into_iter()
        .filter(|&(index, _)| forces[index] != 0.0 && plane[index] != 0.0)
    {
        working.result(name, "M / k", forces[index] / plane[index], "kN*m2", "");
    }
    let [steel, concrete, bars] =
        section.hulls.each_ref().map(|hull| (!hull.is_empty()).then(|| strain_range(hull, &plane)));
    if let Some([least, _]) = concrete {
        working.result("concrete_strain_min", "at the outline", least, "", "");
    }
    for (name, range, law) in
        [("steel_stress_max", steel, section.materials.steel), ("bar_stress_max", bars, section.materials.bars)]
    {
        if let Some([least, most]) = range {
            working.result(name, "E ε ≤ fd", law.at(most.max(-least))[0], "MPa", "");
        }
    }
    Ok(())
}
