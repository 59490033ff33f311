//! QAPs with few flows, tables of different sizes, pins, linear costs and either sense.

use extended_reach::{
    Algorithm, Backend, Error, Move, Neighborhood, Operator, Problem, Qap, Sense, StopReason, solve,
};
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use crate::cases::{self, Random};
use crate::kernels::{all_moves, check_queries_of_any, descend};
use crate::memetic::run;
use crate::search::essence;
use crate::{brute_force, cases::options};

/// An instance as its user has it, with an objective that owes nothing to the library.
#[derive(Debug)]
pub struct Layout {
    sizes: [usize; 2],
    tables: [Vec<i64>; 2],
    linear: Option<Vec<i64>>,
    pins: Vec<(usize, usize)>,
    sense: Sense,
}

impl Layout {
    /// Each feature is there or not by chance.
    pub fn random(n: usize, random: &mut Random) -> Self {
        let mut sizes = [n, if random.random() { n } else { random.random_range(1..=n) }];
        sizes.shuffle(random);
        let range = cases::ranges(extended_reach::Kind::Qap).choose(random).unwrap().clone();
        let tables = sizes.map(|size| {
            let (is_symmetric, most) = (random.random(), *[1, 4, 20].choose(random).unwrap());
            let kept = cases::matrix(size, &(1..=most), is_symmetric, random);
            let entries = cases::matrix(size, &range, is_symmetric, random);
            entries
                .iter()
                .zip(kept)
                .map(|(&entry, kept)| if kept == 1 { entry } else { 0 })
                .collect()
        });
        let (has_linear, fewer) = (random.random::<bool>(), sizes[0].min(sizes[1]));
        let costs = (0..sizes[0] * sizes[1]).map(|_| random.random_range(range.clone()) * 3);
        let linear = has_linear.then(|| costs.collect());
        let count = if random.random() { 0 } else { random.random_range(0..=fewer) };
        let [positions, elements] = sizes.map(|size| cases::shuffled(size, random));
        let pins = positions.into_iter().zip(elements).take(count).collect();
        Self { sizes, tables, linear, pins, sense: *Sense::ALL.choose(random).unwrap() }
    }

    pub fn qap(&self) -> Qap {
        let [a, b] = self.tables.clone();
        let qap = Qap::with_sizes(self.sizes, a, b).unwrap().with_pins(&self.pins).unwrap();
        let qap = self.linear.clone().map_or(qap.clone(), |costs| qap.with_linear(costs).unwrap());
        qap.with_sense(self.sense).unwrap()
    }

    fn objective(&self, order: &[usize]) -> i64 {
        let ([a, b], [rows, columns]) = (&self.tables, self.sizes);
        let pairs = || order.iter().copied().enumerate().filter(|&(i, p)| i < rows && p < columns);
        let of = |(i, p): (usize, usize)| {
            self.linear.as_ref().map_or(0, |linear| linear[i * columns + p])
                + pairs().map(|(j, q)| a[i * rows + j] * b[p * columns + q]).sum::<i64>()
        };
        pairs().map(of).sum()
    }

    fn keeps_pins(&self, order: &[usize]) -> bool {
        self.pins.iter().all(|&(at, element)| order[at] == element)
    }

    pub fn shuffled(&self, random: &mut Random) -> Vec<usize> {
        let mut order = cases::shuffled(self.sizes[0].max(self.sizes[1]), random);
        for &(at, element) in &self.pins {
            let from = order.iter().position(|&it| it == element).unwrap();
            order.swap(at, from);
        }
        order
    }

    fn optimum(&self, order: &mut [usize], fixed: usize) -> Option<i64> {
        if fixed == order.len() {
            return self.keeps_pins(order).then(|| self.objective(order));
        }
        let found = (fixed..order.len()).filter_map(|next| {
            order.swap(fixed, next);
            let found = self.optimum(order, fixed + 1);
            order.swap(fixed, next);
            found
        });
        if self.sense == Sense::Minimize { found.min() } else { found.max() }
    }
}

/// The scalar kernel first, and then both others on each back end.
pub fn states(qap: &Qap) -> Vec<Box<dyn Neighborhood>> {
    let both = |backend| [false, true].map(|it| qap.state_with(backend, Some(it)).unwrap());
    Backend::available().into_iter().flat_map(both).skip(1).collect()
}

#[test]
fn every_kernel_agrees_with_brute_force() {
    let random = &mut cases::random(130);
    for n in (1..=7).cycle().take(210) {
        let layout = Layout::random(n, random);
        let (qap, label) = (layout.qap(), format!("{layout:?}"));
        for state in &mut states(&qap) {
            for round in 0..5 {
                let order = state.permutation().to_vec();
                assert!(layout.keeps_pins(&order), "{label}");
                assert_eq!(state.objective(), layout.objective(&order), "{label}");
                assert_eq!(qap.evaluate(&order), Ok(state.objective()), "{label}");
                let ranked = brute_force::ranked(&qap, Operator::Swap, &order);
                check_queries_of_any(&mut **state, &ranked, &label);
                for &first in ranked.iter().filter(|_| round >= 3) {
                    let expected = brute_force::best_second(&qap, Operator::Swap, &order, first);
                    assert_eq!(state.best_second_move(first.i, first.j), Ok(expected), "{label}");
                }
                // Any pair, be it pinned or empty.
                let (i, j) = (random.random_range(0..n), random.random_range(0..n));
                let (i, j) = (i.min(j), i.max(j));
                match round {
                    0 => state.set_permutation(&layout.shuffled(random)).unwrap(),
                    3 => descend(&mut **state),
                    _ if i < j => {
                        let after = brute_force::after(Operator::Swap, &order, i, j);
                        assert_eq!(state.apply(i, j).is_ok(), layout.keeps_pins(&after), "{label}");
                    }
                    _ => {}
                }
            }
        }
    }
}

#[test]
fn both_vector_kernels_follow_the_scalar_one_at_every_lane_boundary() {
    let random = &mut cases::random(131);
    for n in cases::LANE_BOUNDARIES.into_iter().filter(|&n| n < 100).flat_map(|n| [n; 3]) {
        let layout = Layout::random(n, random);
        let (start, label) = (layout.shuffled(random), format!("{:?}", layout.sizes));
        let (mut states, mut expected) = (states(&layout.qap()), None);
        let walk: Vec<Move> = all_moves(&mut *states[0]).sample(random, n).copied().collect();
        for state in &mut states {
            state.set_permutation(&start).unwrap();
            let step = |it: &Move| (state.best_move(), state.apply(it.i, it.j).unwrap());
            let gains: Vec<_> = walk.iter().map(step).collect();
            descend(&mut **state);
            assert_eq!(state.objective(), layout.objective(state.permutation()), "{label}");
            let mut firsts = Vec::new();
            state.best_moves(n, &mut firsts);
            let second = |it: &Move| (state.rule_out(&[*it]), state.best_second_move(it.i, it.j));
            let found = (gains, firsts.iter().map(second).collect::<Vec<_>>());
            let (first, ranked) =
                expected.get_or_insert_with(|| (found.clone(), all_moves(&mut **state)));
            assert_eq!(&found, first, "{label}");
            check_queries_of_any(&mut **state, ranked, &label);
        }
    }
}

/// Entries of only the two extremes come closest to the bounds that choose the lanes.
#[test]
fn extreme_entries_are_exact_in_both_kernels() {
    let (n, random) = (5, &mut cases::random(132));
    for size in (6..55).flat_map(|bits| [(1i64 << bits) - 1, 3 << (bits - 1)]) {
        let mut layout = Layout::random(n, random);
        let low = if random.random() { -1 } else { 0 };
        let mut extremes = |all: &mut Vec<i64>, size: i64| {
            all.fill_with(|| size * if random.random() { 1 } else { low });
        };
        extremes(&mut layout.tables[0], size);
        extremes(&mut layout.tables[1], 1);
        layout.linear.iter_mut().for_each(|costs| extremes(costs, size));
        let qap = layout.qap();
        for state in &mut states(&qap) {
            state.set_permutation(&layout.shuffled(random)).unwrap();
            descend(&mut **state);
            assert_eq!(state.objective(), layout.objective(state.permutation()), "{layout:?}");
            let ranked = brute_force::ranked(&qap, Operator::Swap, state.permutation());
            check_queries_of_any(&mut **state, &ranked, &format!("{layout:?}"));
        }
    }
}

#[test]
fn every_algorithm_finds_the_optimum_and_keeps_the_pins() {
    let random = &mut cases::random(133);
    for n in (1..=7).cycle().take(140) {
        let layout = Layout::random(n, random);
        let (qap, optimum) = (layout.qap(), layout.optimum(&mut Vec::from_iter(0..n), 0));
        for &algorithm in Algorithm::ALL {
            let report = run(&qap, |options| {
                (options.algorithm, options.starts) = (algorithm, Some(3000));
                options.target = optimum.filter(|_| algorithm != Algorithm::MemeticEr);
                options.initial = random.random::<bool>().then(|| layout.shuffled(random));
            });
            assert_eq!(Some(layout.objective(&report.permutation)), optimum, "{layout:?}");
            assert!(algorithm != Algorithm::MemeticEr || report.stop_reason == StopReason::Optimal);
        }
    }
}

#[test]
fn the_default_finds_the_optimum_where_it_cannot_pay_for_the_proof() {
    let (random, mut searched) = (&mut cases::random(140), 0);
    for _ in 0..25 {
        let layout = Layout::random(8, random);
        let report = run(&layout.qap(), |options| options.evaluations = Some(300_000));
        assert_eq!(
            Some(report.objective),
            layout.optimum(&mut Vec::from_iter(0..8), 0),
            "{layout:?}"
        );
        searched += usize::from(report.strategy == "assignment");
    }
    assert!(searched >= 5, "{searched}");
}

#[test]
fn a_search_is_the_same_on_every_back_end_and_any_threads() {
    let random = &mut cases::random(134);
    for n in [12, 17, 24, 33].repeat(5) {
        let layout = Layout::random(n, random);
        for &algorithm in Algorithm::ALL {
            let report = |(backend, threads)| {
                run(&layout.qap(), |options| {
                    (options.algorithm, options.backend) = (algorithm, backend);
                    (options.threads, options.starts) = (threads, Some(40));
                })
            };
            let reports: Vec<_> = Backend::available().into_iter().zip(1..).map(report).collect();
            let is_same = |other| essence(other) == essence(&reports[0]);
            assert!(reports.iter().all(is_same), "{algorithm}, {:?}", layout.sizes);
        }
    }
}

#[test]
fn a_warm_start_is_the_first_start_whichever_table_is_smaller() {
    let random = &mut cases::random(135);
    for _ in 0..30 {
        let layout = Layout::random(14, random);
        let initial = layout.shuffled(random);
        for &algorithm in Algorithm::ALL {
            let report = run(&layout.qap(), |options| {
                (options.algorithm, options.evaluations) = (algorithm, Some(1));
                options.initial = Some(initial.clone());
            });
            assert_eq!(report.objective, layout.objective(&initial), "{layout:?}");
        }
    }
}

#[test]
fn bad_constraints_are_refused_by_name() {
    let qap = Qap::with_sizes([2, 3], vec![1; 4], (0..9).collect()).unwrap();
    let missing = |value, n| Error::NoSuchElement { what: "pin", index: 1, value, n };
    assert_eq!(qap.with_pins(&[(0, 0), (2, 1)]).unwrap_err(), missing(2, 2));
    assert_eq!(qap.with_pins(&[(0, 0), (1, 3)]).unwrap_err(), missing(3, 3));
    for second in [(0, 1), (1, 2)] {
        let conflict = Error::ConflictingPins { first: (0, 2), second };
        assert_eq!(qap.with_pins(&[(0, 2), second]).unwrap_err(), conflict);
    }
    let pinned = qap.with_pins(&[(0, 2), (0, 2)]).unwrap();
    let broken = Error::BrokenPin { position: 0, element: 2 };
    let warm = options(|options| options.initial = Some(vec![0, 1, 2]));
    assert_eq!(solve(&pinned, &warm).unwrap_err(), broken);
    assert_eq!(pinned.evaluate(&[0, 1, 2]).unwrap_err(), broken);
    for state in &mut states(&pinned) {
        assert_eq!(state.set_permutation(&[0, 1, 2]).unwrap_err(), broken);
        assert_eq!(state.apply(0, 1).unwrap_err(), broken);
        assert_eq!(state.rule_out(&[Move { i: 0, j: 1, gain: 0 }]), 0);
        assert_eq!(state.permutation(), [2, 0, 1]);
    }
    assert!(matches!(qap.with_linear(vec![0; 9]), Err(Error::Length { expected: 6, .. })));
    assert!(matches!(qap.with_linear(vec![i64::MIN; 6]), Err(Error::Overflow { .. })));
    let not_finite = qap.with_real_linear(&[0.0, 0.0, 0.0, 0.0, f64::NAN, 0.0]);
    assert!(matches!(not_finite, Err(Error::NotFinite { row: 1, column: 1, .. })));
}

#[test]
fn linear_costs_and_tables_come_to_one_scale() {
    let value =
        |qap: Qap| (qap.scale().to_real(qap.evaluate(&[0, 1]).unwrap()), qap.scale().is_exact());
    let tenths = Qap::from_reals(2, &[0.0, 0.5, 0.0, 0.0], &[0.0, 3.0, 0.0, 0.0]).unwrap();
    assert_eq!(value(tenths.with_linear(vec![7, 0, 0, 1]).unwrap()), (9.5, true));
    assert_eq!(value(tenths.with_real_linear(&[0.125, 0.0, 0.0, 1.0]).unwrap()), (2.625, true));
    // Endless digits have taken all the room, and must give some back.
    let thirds =
        Qap::from_reals(2, &[0.0, 1.0 / 3.0, 0.0, 0.0], &[0.0, 1.0 / 7.0, 0.0, 0.0]).unwrap();
    let (sum, is_exact) = value(thirds.with_linear(vec![1_000_000, 0, 0, 0]).unwrap());
    assert!((sum - 1e6 - 1.0 / 21.0).abs() < 1e-5 && !is_exact, "{sum}");
}

/// A sparse graph, and a shuffled copy that has lost a tenth of its edges.
#[test]
fn the_default_finds_a_hidden_match() {
    let (n, random) = (120, &mut cases::random(138));
    let edges = cases::matrix(n, &(0..=119), true, random);
    let names = cases::shuffled(n, random);
    let first = Vec::from_iter(edges.iter().map(|&draw| i64::from(draw < 10)));
    let second = (0..n * n).map(|at| i64::from(edges[names[at / n] * n + names[at % n]] < 9));
    let qap = Qap::new(n, first, second.collect()).unwrap().with_sense(Sense::Maximize).unwrap();
    let report = run(&qap, |options| options.starts = Some(40));
    assert_eq!(report.objective, qap.b().iter().sum::<i64>());
}

/// Flows along a grid, whose edges are also the only short distances. Swaps end far from that.
#[test]
fn the_default_grows_a_sparse_layout_into_place() {
    let (width, n, random) = (7, 56, &mut cases::random(139));
    let is_edge =
        |i: usize, j: usize| (i % width).abs_diff(j % width) + (i / width).abs_diff(j / width) == 1;
    let [flows, far] = [1..=10, 2..=10].map(|range| cases::matrix(n, &range, true, random));
    let names = cases::shuffled(n, random);
    let a = (0..n * n).map(|at| flows[at] * i64::from(is_edge(names[at / n], names[at % n])));
    let b = (0..n * n).map(|at| if is_edge(at / n, at % n) { 1 } else { far[at] });
    // The sparse table comes second, so this is searched with the two exchanged.
    let qap = Qap::new(n, b.collect(), a.collect()).unwrap();
    let optimum = qap.b().iter().sum();
    let report =
        run(&qap, |options| (options.starts, options.target) = (Some(8000), Some(optimum)));
    assert_eq!(report.objective, optimum);
}
