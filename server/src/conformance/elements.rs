//! Tests of an element type.

use super::finding::{Criterion, Outcome, Sheet, Tried};
use super::parameters;
use super::specimen::{SQUARE, Shape, Specimen, TURNED, Turn, placement, specimens};
use dovela_kernel::Registry;
use dovela_model::Vector;
use dovela_plugin::abi::DOVELA_OPTION_LUMPED;
use dovela_plugin::host::{LoadedElementType, Operation, Outputs};
use dovela_plugin::{ElementType, Theory};
use nalgebra::{DMatrix, DVector};

/// Elastic in any usual material.
const STRAIN: f64 = 1e-4;
/// Past the yield of steel.
const INELASTIC_STRAIN: f64 = 4e-3;
const ROUNDING: f64 = 1e-9;
/// One of them suits a smooth response, and the other keeps clear of a kink.
const STEPS: [f64; 2] = [1e-6, 1e-8];
const GROUNDED: &str = "it bears on the ground";

const RIGID: Criterion = Criterion {
    figure: "force",
    limit: ROUNDING,
    help: "measure deformation between the nodes, and under the large theory in axes that turn with the element; \
           if it bears on the ground, say so in `traits`",
};
const BALANCE: Criterion = Criterion {
    figure: "resultant",
    limit: 1e-6,
    help: "the forces must balance, under the large theory in the displaced shape",
};
const SPURIOUS: Criterion = Criterion {
    figure: "modes",
    limit: 0.0,
    help: "a deformation stores no energy or gives some out: look for too few integration points, or a wrong sign",
};
const SYMMETRY: Criterion = Criterion {
    figure: "skew part",
    limit: ROUNDING,
    help: "the solver reads one triangle: write both alike, and of a tangent that is not symmetric write the mean",
};
/// Terms of the order of the square of the strain may be left out. Those of the order of the strain may not.
const TANGENT: Criterion = Criterion {
    figure: "error",
    limit: 100.0 * STRAIN * STRAIN,
    help: "make `matrices` the derivative of `forces`; beyond first order, that has the geometric stiffness",
};
const TURNING: Criterion = Criterion {
    figure: "difference",
    limit: 1e-7,
    help: "read and write vectors in global axes: `axes` holds x, then y, then z, and the batch begins at `first`",
};
const MASS: Criterion = Criterion {
    figure: "skew or negative part",
    limit: ROUNDING,
    help: "write both triangles alike, so that no motion has a negative kinetic energy",
};

pub fn declarations(sheet: &mut Sheet, kind: &ElementType, registry: &Registry) {
    sheet.test("description", || {
        let usable: &[usize] = [&[][..], &[2], &[3, 4], &[4, 8, 10]].get(kind.dimension as usize).unwrap_or(&&[][..]);
        let ElementType { dimension, node_counts, theories, .. } = kind;
        let shape = format!("dimension {dimension} with {node_counts:?} nodes");
        Ok(if !node_counts.iter().any(|count| usable.contains(count)) {
            Outcome::failed(
                format!("no model can use {shape}"),
                "a member has 2 nodes, a surface 3 or 4, and a solid 4, 8 or 10",
            )
        } else if theories.is_empty() {
            Outcome::failed("it offers no theory", "set the bit 1 << DOVELA_THEORY_* of each in `theories`")
        } else {
            Outcome::passed(shape)
        })
    });
    parameters::test(sheet, "parameters", &[&kind.parameters], registry);
}

pub fn test(sheet: &mut Sheet, kind: &LoadedElementType, nodes: usize, registry: &Registry) {
    let Some(all) = sheet.create(|| specimens(kind, nodes, registry)) else { return };
    let ElementType { theories, has_mass, has_geometric_stiffness, has_diagrams, has_fields, .. } = &kind.description;
    // A measure gives `None` where it does not apply.
    let worst = |criterion: &Criterion, otherwise: &str, measure: &dyn Fn(&Specimen) -> Tried<Option<f64>>| {
        let figures = all.iter().filter_map(|own| Some(measure(own).transpose()?.map(|figure| (figure, &*own.name))));
        Ok(criterion.judge(figures.collect::<Tried<_>>()?, otherwise))
    };
    let floating = |criterion, measure: &dyn Fn(&Specimen) -> Tried<f64>| {
        worst(criterion, GROUNDED, &|own| (!own.is_grounded).then(|| measure(own)).transpose())
    };
    let each =
        |criterion, measure: &dyn Fn(&Specimen) -> Tried<f64>| worst(criterion, "", &|own| measure(own).map(Some));

    sheet.test("finite outputs", || finite(&all, theories));
    sheet.test("same answer twice", || repeatable(&all, theories));
    sheet.test("zero-energy and negative modes", || each(&SPURIOUS, &spurious_modes));
    for &theory in theories {
        let named =
            |test: &str| format!("{test}, {}", ["linear", "first order", "second order", "large"][theory as usize]);
        sheet.test(&named("rigid-body motion"), || floating(&RIGID, &|own| rigid_force(own, theory)));
        // Second order has neither the drawn shape nor the displaced one exactly.
        if theory != Theory::SecondOrder {
            sheet.test(&named("equilibrium"), || floating(&BALANCE, &|own| resultant(own, theory)));
        }
        sheet.test(&named("symmetry"), || each(&SYMMETRY, &|own| skew(own, Operation::Respond, theory)));
        sheet.test(&named("tangent"), || each(&TANGENT, &|own| tangent_error(own, theory)));
        sheet.test(&named("turning"), || floating(&TURNING, &|own| turning_error(own, theory)));
    }
    if *has_geometric_stiffness {
        let measure = |own: &Specimen| skew(own, Operation::GeometricStiffness, own.simplest);
        sheet.test("symmetry, geometric stiffness", || each(&SYMMETRY, &measure));
    }
    if *has_mass {
        sheet.test("mass", || each(&MASS, &mass_error));
    }
    let untested = [("loads", kind.takes_loads()), ("diagrams", *has_diagrams), ("fields", *has_fields)];
    let untested: Vec<&str> = untested.into_iter().filter_map(|(name, offered)| offered.then_some(name)).collect();
    if !untested.is_empty() {
        sheet.skip(&untested.join(", "), "compare a run with a closed form");
    }
    sheet.begin("destroy");
}

/// The turned element strained both ways; and if it may yield, strained far, and then further from that state.
fn shapes(own: &Specimen, theory: Theory) -> Tried<Vec<Shape>> {
    let mut shapes = vec![own.strained(TURNED, theory, STRAIN), own.strained(TURNED, theory, -STRAIN)];
    if own.is_inelastic && theory == Theory::Large {
        let far = own.strained(TURNED, theory, INELASTIC_STRAIN);
        let further = own.strained(TURNED, theory, 1.2 * INELASTIC_STRAIN);
        let outputs = own.call(Operation::Respond, theory, 0, TURNED, &[&far], false)?;
        // A force that is NaN asks for a shorter step, as an element may.
        if !outputs.forces.iter().any(|force| force.is_nan()) {
            shapes.extend([far, Shape { committed: outputs.trial, ..further }]);
        }
    }
    Ok(shapes)
}

fn greatest(figures: impl IntoIterator<Item = Tried<f64>>) -> Tried<f64> {
    figures
        .into_iter()
        .try_fold(0.0, |most: f64, figure| figure.map(|own| if own.is_nan() { f64::MAX } else { most.max(own) }))
}

fn finite(all: &[Specimen], theories: &[Theory]) -> Tried {
    let mut count = 0;
    for (own, &theory) in all.iter().flat_map(|own| theories.iter().map(move |theory| (own, theory))) {
        for shape in shapes(own, theory)?.into_iter().chain([own.rest()]) {
            own.respond(theory, TURNED, &shape)?;
            count += 1;
        }
    }
    Ok(Outcome::passed(format!("in {count} states")))
}

/// Whatever was asked before, whatever else is asked with it, and whatever another thread is asking.
fn repeatable(all: &[Specimen], theories: &[Theory]) -> Tried {
    const ROUNDS: usize = 20;
    let is_same =
        |one: &[f64], other: &[f64]| one.iter().map(|own| own.to_bits()).eq(other.iter().map(|own| own.to_bits()));
    for (own, &theory) in all.iter().flat_map(|own| theories.iter().map(move |theory| (own, theory))) {
        let shapes = [own.strained(SQUARE, theory, STRAIN), own.strained(TURNED, theory, -STRAIN)];
        let ask =
            |element: usize, matrices| own.call(Operation::Respond, theory, 0, element, &[&shapes[element]], matrices);
        let first = [ask(SQUARE, true)?, ask(TURNED, true)?];
        let is_as_before = |element: usize| {
            let (Outputs { forces, matrices, .. }, before) = (ask(element, true)?, &first[element]);
            Ok(is_same(&forces, &before.forces) && is_same(&matrices, &before.matrices))
        };
        let require = |holds: bool, when: &str, help: &str| match holds {
            true => Ok(()),
            false => Err(Outcome::failed(format!("the answer changes {when}"), help).on(&own.name)),
        };
        let help = "keep nothing between calls but in `trial`, and no working arrays in the batch or in statics";
        require(is_as_before(SQUARE)? && is_as_before(TURNED)?, "when it is asked again", help)?;

        let is_near = |forces: &[f64], before: &[f64]| {
            let difference = DVector::from_column_slice(forces) - DVector::from_column_slice(before);
            is_same(forces, before) || (difference.sum().is_finite() && own.share(&difference, STRAIN) <= ROUNDING)
        };
        let alone = ask(TURNED, false)?.forces;
        require(is_near(&alone, &first[TURNED].forces), "when no matrix is wanted", "write `forces` in either case")?;
        let together =
            own.call(Operation::Respond, theory, 0, SQUARE, &[&shapes[SQUARE], &shapes[TURNED]], true)?.forces;
        let agree = together.chunks(alone.len()).zip(&first).all(|(forces, before)| is_near(forces, &before.forces));
        require(agree, "when two elements are asked at once", "element i of the arrays is `first` + i of the batch")?;

        let start = std::sync::Barrier::new(2);
        let again = |element| {
            start.wait();
            (0..ROUNDS).all(|_| matches!(is_as_before(element), Tried::Ok(true)))
        };
        let at_once = std::thread::scope(|scope| {
            let other = scope.spawn(|| again(SQUARE));
            again(TURNED) && other.join().unwrap_or(false)
        });
        require(at_once, "when two threads ask", help)?;
    }
    Ok(Outcome::passed("again, together, and from two threads"))
}

/// Those beyond the rigid-body modes. A freedom with no stiffness at all, as across a membrane, is taken as meant.
fn spurious_modes(own: &Specimen) -> Tried<f64> {
    let stiffness = own.scaled(&own.respond(own.simplest, SQUARE, &own.rest())?.matrix);
    let stiffened: Vec<usize> =
        (0..stiffness.nrows()).filter(|&freedom| stiffness.row(freedom).amax() > 1e-14).collect();
    if stiffened.is_empty() {
        return Err(Outcome::failed("it has no stiffness at rest", "write the tangent in `matrices`").on(&own.name));
    }
    let rigid = own.rigid_modes(SQUARE, &own.rest()).select_rows(&stiffened);
    let rigid_count = eigenvalues(&rigid.tr_mul(&rigid)).iter().filter(|&&value| value > ROUNDING).count();
    let stiffness = stiffness.select_rows(&stiffened).select_columns(&stiffened);
    // With a unit diagonal, a freedom that is only soft does not look free.
    let roots = stiffness.diagonal().map(|own| own.abs().max(1e-14).sqrt());
    let values = eigenvalues(&stiffness.component_div(&(&roots * roots.transpose())));
    let negative = values.iter().filter(|&&value| value < -ROUNDING).count();
    let free = values.iter().filter(|value| value.abs() <= ROUNDING).count();
    Ok((negative + free.saturating_sub(rigid_count)) as f64)
}

fn eigenvalues(matrix: &DMatrix<f64>) -> DVector<f64> {
    (0.5 * (matrix + matrix.transpose())).symmetric_eigenvalues()
}

/// Beyond any force that it has at rest, which turns with it.
fn rigid_force(own: &Specimen, theory: Theory) -> Tried<f64> {
    let at_rest = own.respond(theory, TURNED, &own.rest())?.forces;
    let excess = |shape: &Shape, expected: &DVector<f64>, size: f64| {
        Ok(own.share(&(own.respond(theory, TURNED, shape)?.forces - expected), size))
    };
    if theory == Theory::Large {
        let turns =
            [[0.0; 3], [0.02, -0.01, 0.03], [0.9, 0.5, -1.1], [-1.2, 2.4, 1.0]].map(|own| Turn::new(Vector::from(own)));
        return greatest(turns.map(|turn| excess(&own.carried(TURNED, turn), &(own.rotator(turn) * &at_rest), 1.0)));
    }
    let sways = theory == Theory::SecondOrder && own.share(&at_rest, 1.0) > f64::EPSILON;
    let modes = own.rigid_modes(TURNED, &own.rest()) * STRAIN;
    let moved = |mode: usize| own.moved(&own.rest(), &modes.column(mode).into_owned());
    greatest((0..if sways { 3 } else { 6 }).map(|mode| excess(&moved(mode), &at_rest, STRAIN)))
}

fn resultant(own: &Specimen, theory: Theory) -> Tried<f64> {
    greatest(shapes(own, theory)?.iter().map(|shape| {
        let modes = own.rigid_modes(TURNED, &if theory == Theory::Large { shape.clone() } else { own.rest() });
        Ok(modes.tr_mul(&own.respond(theory, TURNED, shape)?.forces).amax() / (STRAIN * own.scales.amax().powi(2)))
    }))
}

fn skew(own: &Specimen, operation: Operation, theory: Theory) -> Tried<f64> {
    greatest(shapes(own, theory)?.iter().map(|shape| {
        let matrix = own.evaluate(operation, theory, 0, TURNED, shape)?.matrix;
        Ok(own.scaled(&(&matrix - matrix.transpose())).amax())
    }))
}

fn tangent_error(own: &Specimen, theory: Theory) -> Tried<f64> {
    let size = own.scales.len();
    // Central differences of the forces along each column.
    let slopes = |shape: &Shape, directions: &DMatrix<f64>, step: f64| {
        let forces = |motion: DVector<f64>| Tried::Ok(own.respond(theory, TURNED, &own.moved(shape, &motion))?.forces);
        let columns =
            directions.column_iter().map(|along| Ok((forces(along * step)? - forces(along * -step)?) / (2.0 * step)));
        Tried::Ok(DMatrix::from_columns(&columns.collect::<Tried<Vec<_>>>()?))
    };
    let error = |shape: &Shape, step: f64| {
        let tangent = own.respond(theory, TURNED, shape)?.matrix;
        if theory == Theory::SecondOrder {
            // This tangent holds the stresses fixed, so it is the derivative only along motions that leave them alone.
            let modes = own.rigid_modes(TURNED, &own.rest());
            let errors = slopes(shape, &modes, step)? - tangent * modes;
            return greatest(errors.column_iter().map(|error| Ok(own.share(&error.into_owned(), 1.0))));
        }
        let mut slopes = slopes(shape, &DMatrix::identity(size, size), step)?;
        if theory == Theory::Large {
            // Moments about fixed axes add a skew part, which cancels between elements in equilibrium.
            slopes = 0.5 * (&slopes + slopes.transpose());
        }
        Ok(own.scaled(&(slopes - tangent)).amax())
    };
    let best =
        |error: &dyn Fn(f64) -> Tried<f64>| STEPS.iter().try_fold(f64::MAX, |least, &step| Ok(least.min(error(step)?)));
    let mut errors: Vec<_> = shapes(own, theory)?.iter().map(|shape| best(&|step| error(shape, step))).collect();
    // With next to no stress, it is the derivative along any motion. Rest itself may be a kink.
    if theory == Theory::SecondOrder {
        for shape in [1e-9, -1e-9].map(|strain| own.strained(TURNED, theory, strain)) {
            let difference =
                slopes(&shape, &DMatrix::identity(size, size), 1e-13)? - own.respond(theory, TURNED, &shape)?.matrix;
            errors.push(Ok(own.scaled(&difference).amax()));
        }
    }
    greatest(errors)
}

fn turning_error(own: &Specimen, theory: Theory) -> Tried<f64> {
    let (turn, rotator) = (placement(), own.rotator(placement()));
    greatest([STRAIN, -STRAIN].map(|strain| {
        let shape = own.strained(SQUARE, theory, strain);
        let rotations = shape.rotations.iter().map(|rotation| turn * rotation * turn.inverse()).collect();
        let twin = Shape { displacements: &rotator * &shape.displacements, rotations, ..own.rest() };
        let (square, turned) = (own.respond(theory, SQUARE, &shape)?, own.respond(theory, TURNED, &twin)?);
        let of_matrix = own.scaled(&(&rotator * square.matrix * rotator.transpose() - turned.matrix)).amax();
        Ok(of_matrix.max(own.share(&(&rotator * square.forces - turned.forces), STRAIN)))
    }))
}

fn mass_error(own: &Specimen) -> Tried<f64> {
    greatest([0, DOVELA_OPTION_LUMPED].map(|options| {
        let mass = own.evaluate(Operation::Mass, own.simplest, options, TURNED, &own.rest())?.matrix;
        let mass = &mass / mass.amax().max(f64::MIN_POSITIVE);
        Ok((&mass - mass.transpose()).amax().max(-eigenvalues(&mass).min()))
    }))
}
