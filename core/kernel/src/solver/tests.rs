use super::*;

/// Blocks of one to six freedoms, some held, coupled at random by positive definite cliques.
fn random_system(seed: u64, count: usize, couplings: usize) -> (Blocks, Cliques, Matrix) {
    let mut random = fastrand::Rng::with_seed(seed);
    let owners: Vec<u32> = (0..count as u32).flat_map(|block| vec![block; random.usize(1..7)]).collect();
    let (mut cliques, mut values, mut outer_edges) = (Cliques::default(), Vec::new(), Vec::new());
    let first_inner = count - count / 4;
    for _ in 0..couplings {
        let pair = [random.u32(..count as u32), random.u32(..count as u32)];
        let freedoms: Vec<u32> = (0..owners.len() as u32).filter(|&f| pair.contains(&owners[f as usize])).collect();
        let direction: Vec<f64> = freedoms.iter().map(|_| random.f64() - 0.5).collect();
        values.extend(
            (0..freedoms.len()).flat_map(|i| (0..=i).map(move |j| (i, j))).map(|(i, j)| direction[i] * direction[j]),
        );
        cliques.push(freedoms);
        outer_edges.extend(pair.iter().all(|&block| (block as usize) < first_inner).then_some(pair));
    }
    let springs = vec![0.01; owners.len()];
    let of_freedom = owners.into_iter().map(|block| if random.u8(..10) == 0 { NONE } else { block }).collect();
    (Blocks { of_freedom, count, first_inner, outer_edges }, cliques, Matrix { values, springs, ties: None })
}

#[test]
fn solutions_satisfy_the_equations() {
    for (seed, count, couplings) in [(1, 1, 1), (2, 5, 0), (3, 40, 45), (4, 300, 1500), (5, 900, 1100)] {
        let (blocks, cliques, matrix) = random_system(seed, count, couplings);
        let symbolic = Plan::new(&blocks, &cliques).unwrap().symbolic(&cliques, &matrix).clone();
        let scales = matrix.diagonal(&cliques);
        let factor = Factor::new(&symbolic, &cliques, &matrix, Pivots::Semidefinite(&scales), &|| false).unwrap();
        let loads: Vec<Vec<f64>> =
            (0..18).map(|j| (0..scales.len()).map(|i| ((i * 7 + j) as f64).sin()).collect()).collect();
        for (load, solution) in loads.iter().zip(factor.solve_all(&loads)) {
            for (i, force) in matrix.times(&cliques, &solution).into_iter().enumerate() {
                let error = if blocks.of_freedom[i] == NONE { solution[i] } else { force - load[i] };
                assert!(error.abs() < 1e-10, "seed {seed}, freedom {i}: {error}");
            }
        }
    }
}

#[test]
fn as_many_freedoms_are_pinned_as_the_matrix_lacks_rank() {
    let (blocks, cliques, mut matrix) = random_system(6, 30, 20);
    let scales = matrix.diagonal(&cliques);
    matrix.springs.fill(0.0);
    let symbolic = Plan::new(&blocks, &cliques).unwrap().symbolic(&cliques, &matrix).clone();
    let factor = Factor::new(&symbolic, &cliques, &matrix, Pivots::Semidefinite(&scales), &|| false).unwrap();
    assert_eq!(factor.pinned().count(), symbolic.freedoms.len() - 20);
}

#[test]
fn a_cancelled_factorisation_gives_nothing() {
    let (blocks, cliques, matrix) = random_system(7, 50, 80);
    let symbolic = Plan::new(&blocks, &cliques).unwrap().symbolic(&cliques, &matrix).clone();
    assert!(Factor::new(&symbolic, &cliques, &matrix, Pivots::Semidefinite(&matrix.springs), &|| true).is_none());
}

/// A grid of nodes with six freedoms, whose cells couple only those of like parity in Z; a few nodes couple them all.
fn flat_system(side: u32, columns: &[u32]) -> (Blocks, Vec<u8>, Cliques, Matrix) {
    let (count, mut random) = (side * side, fastrand::Rng::with_seed(8));
    let parities: Vec<u8> = (0..count).flat_map(|_| [1, 2, 4, 6, 5, 3]).collect();
    let corners = (0..count - side).filter(|node| node % side + 1 < side);
    let cells = corners.map(|node| vec![node, node + 1, node + side, node + side + 1]);
    let (mut cliques, mut values, mut outer_edges) = (Cliques::default(), Vec::new(), Vec::new());
    for nodes in cells.chain(columns.iter().map(|&node| vec![node])) {
        let freedoms: Vec<u32> = nodes.iter().flat_map(|node| 6 * node..6 * node + 6).collect();
        for (i, j) in (0..freedoms.len()).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            let is_coupled = nodes.len() == 1 || (parities[i] ^ parities[j]) & 4 == 0;
            values.push(if i == j { 12.0 } else { f64::from(is_coupled) * (random.f64() - 0.5) });
        }
        outer_edges.extend(nodes.iter().flat_map(|&a| nodes.iter().map(move |&b| [a, b])));
        cliques.push(freedoms);
    }
    let of_freedom = (0..6 * count).map(|f| if random.u8(..20) == 0 { NONE } else { f / 6 }).collect();
    let blocks = Blocks { of_freedom, count: count as usize, first_inner: count as usize, outer_edges };
    (blocks, parities, cliques, Matrix { values, springs: vec![0.0; 6 * count as usize], ties: None })
}

#[test]
fn a_flat_system_factorises_in_halves_for_as_long_as_its_zeros_last() {
    for columns in [&[][..], &[95, 104, 410, 419, 733]] {
        let (blocks, parities, cliques, mut matrix) = flat_system(30, columns);
        let mut plan = Plan::new(&blocks, &cliques).unwrap();
        let whole = plan.symbolic(&cliques, &matrix).entries;
        plan.halve(&blocks, parities, &cliques, &matrix);
        // Two systems of half the size have half the entries.
        for (coupling, least, most) in [(0.0, 0.4, 0.6), (0.3, 1.0, 1.0)] {
            // Between `uz` and `ux` of one node.
            matrix.values[cliques.values(300).start + 3] = coupling;
            let (symbolic, load) = (plan.symbolic(&cliques, &matrix), matrix.diagonal(&cliques));
            assert!(
                (least..=most).contains(&(symbolic.entries as f64 / whole as f64)),
                "{} of {whole}",
                symbolic.entries
            );
            let factor = Factor::new(symbolic, &cliques, &matrix, Pivots::Semidefinite(&load), &|| false).unwrap();
            let forces = matrix.times(&cliques, &factor.solve(&load));
            assert!((0..load.len()).all(|i| blocks.of_freedom[i] == NONE || (forces[i] - load[i]).abs() < 1e-11));
        }
    }
}

#[test]
fn levels_order_every_vertex_once_and_cut_a_grid_diagonally() {
    let side = 40;
    let along = (0..side * side).filter(|vertex| vertex % side > 0).map(|vertex| [vertex - 1, vertex]);
    let edges = along.chain((side..side * side).map(|vertex| [vertex - side, vertex]));
    // Beside the grid, a star and a vertex on its own.
    let (hub, count) = (side * side, side * side + 51);
    let graph = ordering::Graph::new(count as usize, edges.chain((1..50).map(|ray| [hub, hub + ray])));
    let order = levels::dissect(&graph).unwrap();
    assert_eq!(std::collections::BTreeSet::from_iter(order.iter().copied()), (0..count).collect());
    // Cuts along the grid's lines cost 829 n³ / 42 in the limit (George), and row by row costs n⁴.
    assert!(graph.work(&order) < 10 * u64::from(side).pow(3), "{}", graph.work(&order));
}
