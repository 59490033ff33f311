//! Each back end against brute force at small n, and against the scalar one at lane boundaries.

use extended_reach::{
    Backend, Climber, Custom, Error, Instance, Kind, Lop, Move, Neighborhood, Operator, Options,
    Problem, Qap, Sense, Tsp, generate,
};
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::{brute_force, cases};

pub fn descend(state: &mut dyn Neighborhood) {
    Climber::new(state, &Options::default()).unwrap().descend(state).unwrap();
}

pub fn all_moves(state: &mut dyn Neighborhood) -> Vec<Move> {
    let mut moves = Vec::new();
    state.best_moves(usize::MAX, &mut moves);
    moves
}

/// Checks every first-degree query against `ranked`, the true list of moves.
fn check_queries(state: &mut dyn Neighborhood, ranked: &[Move], label: &str) {
    let n = state.permutation().len();
    assert_eq!(state.operator().count(n), ranked.len() as u64, "{label}");
    check_queries_of_any(state, ranked, label);
}

/// Likewise where constraints leave fewer moves than the operator has.
pub fn check_queries_of_any(state: &mut dyn Neighborhood, ranked: &[Move], label: &str) {
    let n = state.permutation().len();
    assert_eq!(state.best_move(), ranked.first().copied(), "{label}");
    let mut moves = Vec::new();
    for k in [1, n, 0, 2 * n, 2, usize::MAX] {
        state.best_moves(k, &mut moves);
        assert_eq!(moves, ranked[..k.min(ranked.len())], "{label}, k = {k}");
    }
    let bars = ranked.iter().step_by(ranked.len() / 4 + 1).map(|each| each.gain);
    for bar in bars.chain([0, i64::MIN, i64::MAX, i64::MAX - 1]) {
        let mut above = ranked.iter().copied().filter(|each| each.gain > bar);
        let first = above.clone().min_by_key(|each| (each.i, each.j));
        assert_eq!(state.best_move_above(bar), above.next(), "{label}, above {bar}");
        assert_eq!(state.first_move_above(bar), first, "{label}, above {bar}");
    }
    let mut allowed = |each: Move| (each.i + each.j).is_multiple_of(3);
    let best_allowed = ranked.iter().copied().find(|&each| allowed(each));
    assert_eq!(state.best_move_where(&mut allowed), best_allowed, "{label}");
    let mut expected = vec![0; n * n];
    for &Move { i, j, gain } in ranked {
        assert_eq!(state.gain(i, j), Ok(gain), "{label}, ({i}, {j})");
        expected[i * n + j] = gain;
        if state.operator() == Operator::Insert && j == i + 1 {
            expected[j * n + i] = gain;
        }
    }
    check_matrix(
        state,
        &expected,
        |state, out| state.gain_matrix(out),
        |state, out| state.gain_matrix_i32(out),
        label,
    );
    if state.operator() == Operator::Insert {
        let swap = |i: usize, j: usize| {
            if i < j { expected[i * n + j] + expected[j * n + i + 1] } else { 0 }
        };
        let swaps: Vec<_> =
            (0..n * n).map(|at| swap(at / n, at % n) + swap(at % n, at / n)).collect();
        check_matrix(state, &swaps, Lop::swap_gains, Lop::swap_gains_i32, label);
    }
    let mut all = Vec::new();
    state.scan(i64::MIN, &mut |found| {
        all.push(found);
        i64::MIN
    });
    all.sort_by(Move::rank);
    assert_eq!(all, ranked, "{label}");
    // A floor that is raised holds from then on, however late that is.
    for patience in [1, n, 3 * n] {
        let (mut seen, mut floor) = (Vec::new(), i64::MIN);
        state.scan(floor, &mut |found| {
            assert!(found.gain >= floor, "{label}");
            seen.push(found);
            floor = if seen.len() >= patience { ranked[ranked.len() / 3].gain } else { floor };
            floor
        });
        seen.sort_by(Move::rank);
        let best = ranked.len() / 3;
        assert_eq!(seen[..best], ranked[..best], "{label}");
    }
}

type Writer<T> = fn(&mut dyn Neighborhood, &mut [T]) -> extended_reach::Result<()>;

/// The narrow form is exact, or else refused with nothing written.
fn check_matrix(
    state: &mut dyn Neighborhood,
    expected: &[i64],
    wide: Writer<i64>,
    narrow: Writer<i32>,
    label: &str,
) {
    let (mut gains, mut narrow_gains) = (vec![7; expected.len()], vec![7; expected.len()]);
    wide(state, &mut gains).unwrap();
    assert_eq!(gains, expected, "{label}");
    match narrow(state, &mut narrow_gains) {
        Ok(()) => assert!(narrow_gains.iter().map(|&gain| i64::from(gain)).eq(gains), "{label}"),
        Err(Error::GainsTooLarge { bound }) => {
            assert!(
                bound > i32::MAX as u64 && narrow_gains.iter().all(|&gain| gain == 7),
                "{label}"
            )
        }
        Err(error) => panic!("{label}: {error}"),
    }
}

pub fn check_against_brute_force(instance: &Instance, label: &str, random: &mut cases::Random) {
    for backend in Backend::available() {
        let label = format!("{label}, {backend}");
        let state = &mut *instance.neighborhood(backend).unwrap();
        let operator = state.operator();
        for round in 0..5 {
            let order = state.permutation().to_vec();
            assert_eq!(Ok(state.objective()), instance.evaluate(&order), "{label}");
            let ranked = brute_force::ranked(instance, operator, &order);
            check_queries(state, &ranked, &label);
            for &first in ranked.iter().filter(|_| round >= 2) {
                let expected = brute_force::best_second(instance, operator, &order, first);
                assert_eq!(state.best_second_move(first.i, first.j), Ok(expected), "{label}");
            }
            assert_eq!(state.permutation(), order, "{label}");
            match (round, ranked.choose(random)) {
                (0, _) => state.set_permutation(&cases::shuffled(order.len(), random)).unwrap(),
                (2, _) => descend(state),
                (_, Some(&Move { i, j, gain })) => {
                    assert_eq!(state.apply(i, j), Ok(gain), "{label}");
                    assert_eq!(state.permutation(), brute_force::after(operator, &order, i, j));
                }
                _ => {}
            }
        }
    }
}

#[test]
fn every_back_end_agrees_with_brute_force() {
    let random = &mut cases::random(1);
    for (label, instance) in cases::all(&[1, 2, 3, 4, 5, 6, 7, 8, 9], random) {
        check_against_brute_force(&instance, &label, random);
    }
}

/// Entries of only the two extremes come closest to the bounds that choose the lanes.
#[test]
fn extreme_entries_are_exact_on_both_sides_of_each_lane_limit() {
    let (n, random) = (6, &mut cases::random(2));
    for size in (1..59).flat_map(|bits| [(1i64 << bits) - 1, 1 << bits, 3 << (bits - 1)]) {
        let low = if random.random() { -size } else { 0 };
        let mut extremes = |low: i64, high: i64, is_symmetric: Option<bool>| -> Vec<i64> {
            let is_symmetric = is_symmetric.unwrap_or_else(|| random.random());
            let bits = cases::matrix(n, &(0..=1), is_symmetric, random);
            bits.iter().map(|&bit| if bit == 1 { high } else { low }).collect()
        };
        let instances = [
            Lop::new(n, extremes(low, size, Some(false))).map(Instance::from),
            Tsp::new(n, extremes(low, size, Some(true))).map(Instance::from),
            Qap::new(n, extremes(low, size, None), extremes(low.signum(), 1, None))
                .map(Instance::from),
        ];
        for instance in instances {
            match instance {
                Ok(instance) => {
                    check_against_brute_force(&instance, &format!("{instance:?}, {size}"), random)
                }
                Err(error) => assert!(matches!(error, Error::Overflow { .. }) && size > 1 << 55),
            }
        }
    }
}

#[test]
fn vectors_follow_the_scalar_kernels_at_every_lane_boundary() {
    let random = &mut cases::random(3);
    let mut instances = cases::all(&cases::LANE_BOUNDARIES, random);
    // Long tours have a kernel of their own, which brute force is too slow for.
    for size in [(1 << 29) - 1, 1 << 29, (1 << 61) / 130] {
        let extremes =
            cases::matrix(130, &(-1..=1), true, random).iter().map(|sign| sign * size).collect();
        instances.push((format!("tsp, ±{size}"), Tsp::new(130, extremes).unwrap().into()));
    }
    for (label, instance) in instances {
        let n = instance.size();
        let scalar = &mut *instance.neighborhood(Backend::Scalar).unwrap();
        let vector = |&backend| instance.neighborhood(backend).unwrap();
        let mut vectors: Vec<_> = Backend::available()[1..].iter().map(vector).collect();
        let start = cases::shuffled(n, random);
        let walk = all_moves(scalar).sample(random, n).copied().collect::<Vec<_>>();
        let wander = |state: &mut dyn Neighborhood| {
            state.set_permutation(&start).unwrap();
            let mut gains = Vec::new();
            for step in &walk {
                gains.push((state.best_move_above(0), state.apply(step.i, step.j).unwrap()));
            }
            descend(state);
            gains
        };
        let expected = wander(scalar);
        let ranked = all_moves(scalar);
        let firsts: Vec<Move> =
            ranked.iter().take(n).chain(ranked.sample(random, 8)).copied().collect();
        let mut seconds = vec![None; firsts.len()];
        scalar.best_second_moves(&firsts, &mut seconds).unwrap();
        for state in &mut vectors {
            let label = format!("{label}, {}", state.backend());
            assert_eq!(wander(&mut **state), expected, "{label}");
            assert_eq!(state.objective(), scalar.objective(), "{label}");
            check_queries(&mut **state, &ranked, &label);
            for (first, &second) in firsts.iter().zip(&seconds) {
                assert_eq!(state.best_second_move(first.i, first.j), Ok(second), "{label}");
            }
        }
    }
}

/// Kernels follow moves only once something is asked, and start over after many.
#[test]
fn any_number_of_moves_may_pass_between_two_queries() {
    let random = &mut cases::random(9);
    for (label, instance) in cases::all(&[30, 130], random) {
        let mut states: Vec<_> =
            Backend::available().into_iter().map(|it| instance.state(it).unwrap()).collect();
        let moves: Vec<_> = states[0].operator().moves(instance.size()).collect();
        for count in [1, 2, 3, 8, 9, 10, 1, 1] {
            let walk: Vec<_> = moves.sample(random, count).collect();
            let mut answers = states.iter_mut().map(|state| {
                let gains: Vec<_> = walk.iter().map(|&&(i, j)| state.apply(i, j)).collect();
                (gains, state.objective(), state.best_move())
            });
            let expected = answers.next().unwrap();
            assert!(answers.all(|answer| answer == expected), "{label}, {count} moves");
        }
    }
}

#[test]
fn a_custom_problem_has_narrow_gains_if_they_fit() {
    for (factor, expected) in [
        (1 << 29, Ok([0, -1 << 29, 0, 0])),
        (1 << 31, Err(Error::GainsTooLarge { bound: 1 << 31 })),
    ] {
        let custom = Custom::new(2, Sense::Minimize, Operator::Swap, |order: &[usize]| {
            factor * order[0] as i64
        });
        let (mut state, mut gains) = (custom.unwrap().into_state().unwrap(), [7; 4]);
        assert_eq!(state.gain_matrix_i32(&mut gains).map(|()| gains), expected);
    }
}

/// A kernel that ruled nothing out would pass every other test.
#[test]
fn second_degree_kernels_rule_out_exactly_the_losers() {
    for (&kind, backend) in
        Kind::ALL.iter().flat_map(|kind| Backend::available().into_iter().map(move |b| (kind, b)))
    {
        for n in [35, 125] {
            let instance = generate::instance(kind, n, 4).unwrap();
            let state = &mut *instance.neighborhood(backend).unwrap();
            descend(state);
            for first in all_moves(state).into_iter().take(600) {
                let is_ruled_out = state.rule_out(&[first]) == 1;
                state.apply(first.i, first.j).unwrap();
                let loses = state.best_move_above(-first.gain).is_none();
                let (i, j) = state.operator().inverse(first.i, first.j);
                state.apply(i, j).unwrap();
                assert_eq!(is_ruled_out, loses, "{kind}, {backend}, {first:?}");
            }
        }
    }
}

#[test]
fn the_worked_difference_matrix() {
    let lop = Lop::new(4, vec![0, 7, 8, 8, 2, 0, 9, 4, 3, 2, 0, 7, 7, 6, 1, 0]).unwrap();
    for backend in Backend::available() {
        let mut gains = [0; 16];
        lop.neighborhood(backend).unwrap().gain_matrix(&mut gains).unwrap();
        assert_eq!(gains, [0, -5, -10, -11, -5, 0, -7, -5, -12, -7, 0, -6, -5, -4, -6, 0]);
    }
}

#[test]
fn lop_swap_gains_agree_with_brute_force() {
    let (n, random) = (17, &mut cases::random(5));
    let (lop, order) = (generate::lop(n, 5).unwrap(), cases::shuffled(n, random));
    for backend in Backend::available() {
        let state = &mut *lop.neighborhood(backend).unwrap();
        state.set_permutation(&order).unwrap();
        let mut gains = vec![0; n * n];
        Lop::swap_gains(state, &mut gains).unwrap();
        for Move { i, j, gain } in brute_force::ranked(&lop, Operator::Swap, &order) {
            assert_eq!((gains[i * n + j], gains[j * n + i]), (gain, gain));
        }
    }
}

#[test]
fn swap_gains_refuse_the_state_of_any_other_problem() {
    let inserts =
        Custom::new(5, Sense::Maximize, Operator::Insert, |order: &[usize]| order[0] as i64);
    let others: [&dyn Problem; 3] =
        [&inserts.unwrap(), &generate::tsp(5, 5).unwrap(), &generate::qap(5, 5).unwrap()];
    for other in others {
        let mut gains = [7; 25];
        let refusal = Lop::swap_gains(&mut *other.neighborhood(Backend::Auto).unwrap(), &mut gains);
        assert!(matches!(refusal, Err(Error::InvalidOption(_))) && gains == [7; 25]);
    }
}

/// So long a list is sorted in pieces.
#[test]
fn tens_of_thousands_of_moves_are_ranked() {
    let instance = cases::instance(Kind::Lop, 300, &(0..=1), &mut cases::random(8));
    let state = &mut *instance.neighborhood(Backend::Auto).unwrap();
    let (mut ranked, mut moves) = (Vec::new(), Vec::new());
    state.scan(i64::MIN, &mut |found| {
        ranked.push(found);
        i64::MIN
    });
    ranked.sort_by(Move::rank);
    for k in [9000, 20_000, 40_000, usize::MAX] {
        state.best_moves(k, &mut moves);
        assert!(moves == ranked[..k.min(ranked.len())], "k = {k}");
    }
}

/// Past a size, rows of distances are no longer kept but computed as they are needed.
#[test]
fn a_tour_too_large_for_a_matrix_has_exact_moves() {
    let tsp = cases::points(8200, 100_000, &mut cases::random(6));
    let moves = [Backend::Scalar, Backend::Auto].map(|backend| {
        let mut state = tsp.neighborhood(backend).unwrap();
        let best = state.best_move().unwrap();
        state.apply(best.i, best.j).unwrap();
        assert_eq!(Ok(state.objective()), tsp.evaluate(state.permutation()));
        (best, state.best_move())
    });
    assert_eq!(moves[0], moves[1]);
}

#[test]
fn bad_arguments_are_errors_that_change_nothing() {
    for (label, instance) in cases::all(&[5], &mut cases::random(7)) {
        for backend in Backend::available() {
            let state = &mut *instance.neighborhood(backend).unwrap();
            descend(state);
            let before = (state.permutation().to_vec(), state.objective(), all_moves(state));
            for (i, j) in [(2, 2), (0, 5), (5, 0), (usize::MAX, 1), (1, usize::MAX)] {
                assert!(matches!(state.apply(i, j), Err(Error::NoSuchMove { .. })), "{label}");
                assert!(state.gain(i, j).is_err() && state.best_second_move(i, j).is_err());
                assert_eq!(state.rule_out(&[Move { i, j, gain: 0 }]), 0);
            }
            assert_eq!(state.rule_out(&[Move { i: 1, j: 2, gain: i64::MIN }]), 0);
            let repeated = Error::ValueRepeated { value: 3, position: 4 };
            assert_eq!(state.set_permutation(&[3, 1, 2, 0, 3]), Err(repeated));
            let too_large = Error::ValueOutOfRange { value: 5, position: 0, n: 5 };
            assert_eq!(state.set_permutation(&[5, 1, 2, 0, 3]), Err(too_large));
            assert!(
                state.set_permutation(&[0]).is_err() && state.gain_matrix(&mut [0; 24]).is_err()
            );
            assert_eq!((state.permutation().to_vec(), state.objective(), all_moves(state)), before);
        }
    }
}

#[test]
fn bad_instances_are_refused_by_name() {
    assert!(matches!(Lop::new(0, vec![]), Err(Error::Size { .. })));
    assert!(matches!(Qap::new(usize::MAX, vec![], vec![]), Err(Error::Size { .. })));
    assert!(matches!(Lop::new(2, vec![1; 3]), Err(Error::Length { found: 3, expected: 4, .. })));
    assert!(matches!(Tsp::new(2, vec![0, 1, 2, 0]), Err(Error::Asymmetric { row: 0, column: 1 })));
    let not_finite = Lop::from_reals(2, &[0.0, 1.0, f64::NAN, 0.0]);
    assert!(matches!(not_finite, Err(Error::NotFinite { row: 1, column: 0, .. })));
    assert!(matches!(Lop::new(2, vec![0, i64::MIN, i64::MAX, 0]), Err(Error::Overflow { .. })));
    assert!(matches!(Qap::from_reals(1, &[1e300], &[2.0]), Err(Error::Overflow { .. })));
}
