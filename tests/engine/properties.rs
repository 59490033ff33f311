//! Any sequence of calls on any small instance: each back end against brute force. A failure
//! shrinks to the smallest instance and the fewest calls that show it.

use extended_reach::{Backend, Climber, Instance, Lop, Move, Options, Problem, Qap, Tsp};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::brute_force;

/// More than one vector of every width.
const MOST_ELEMENTS: usize = 18;

#[derive(Clone, Debug)]
enum Call {
    Set(Vec<usize>),
    Apply(Index),
    Descend,
    BestAbove(Index),
    FirstAbove(Index),
    BestWhere(usize),
    BestMoves(Index),
    SecondMove(Index),
    GainMatrix,
}

fn call(n: usize) -> impl Strategy<Value = Call> {
    prop_oneof![
        Just((0..n).collect::<Vec<_>>()).prop_shuffle().prop_map(Call::Set),
        any::<Index>().prop_map(Call::Apply),
        Just(Call::Descend),
        any::<Index>().prop_map(Call::BestAbove),
        any::<Index>().prop_map(Call::FirstAbove),
        (1..9usize).prop_map(Call::BestWhere),
        any::<Index>().prop_map(Call::BestMoves),
        any::<Index>().prop_map(Call::SecondMove),
        Just(Call::GainMatrix),
    ]
}

/// Entries that tie, that fit each width of lane, and that fit none but the widest.
fn matrix(n: usize) -> impl Strategy<Value = Vec<i64>> {
    let entries = |most: i64| prop::collection::vec(-most..=most, n * n);
    (prop_oneof![entries(1), entries(1000), entries(1 << 26)], any::<bool>())
        .prop_map(move |(matrix, mirror)| if mirror { symmetric(n, &matrix) } else { matrix })
}

fn symmetric(n: usize, matrix: &[i64]) -> Vec<i64> {
    (0..n * n).map(|at| matrix[at.min(at % n * n + at / n)]).collect()
}

fn check(instance: &Instance, backend: Backend, calls: &[Call]) {
    let state = &mut *instance.neighborhood(backend).unwrap();
    let (n, operator) = (instance.size(), state.operator());
    for call in calls {
        let order = state.permutation().to_vec();
        let ranked = brute_force::ranked(instance, operator, &order);
        let above = |bar: i64| ranked.iter().copied().filter(move |each| each.gain > bar);
        match call {
            Call::Set(order) => state.set_permutation(order).unwrap(),
            Call::Apply(index) => {
                let Move { i, j, gain } = *index.get(&ranked);
                assert_eq!(state.apply(i, j), Ok(gain));
            }
            Call::Descend => {
                Climber::new(state, &Options::default()).unwrap().descend(state).unwrap();
                assert!(brute_force::ranked(instance, operator, state.permutation())[0].gain <= 0);
            }
            Call::BestAbove(index) => {
                let bar = index.get(&ranked).gain;
                assert_eq!(state.best_move_above(bar), above(bar).next());
            }
            Call::FirstAbove(index) => {
                let bar = index.get(&ranked).gain;
                let first = above(bar).min_by_key(|each| (each.i, each.j));
                assert_eq!(state.first_move_above(bar), first);
            }
            Call::BestWhere(period) => {
                let mut allowed = |each: Move| (each.i * n + each.j).is_multiple_of(*period);
                let best = above(i64::MIN).find(|&each| allowed(each));
                assert_eq!(state.best_move_where(&mut allowed), best);
            }
            Call::BestMoves(index) => {
                let (k, mut moves) = (index.index(ranked.len() + 1), Vec::new());
                state.best_moves(k, &mut moves);
                assert_eq!(moves, ranked[..k]);
            }
            Call::SecondMove(index) => {
                let first = *index.get(&ranked);
                let second = brute_force::best_second(instance, operator, &order, first);
                assert_eq!(state.best_second_move(first.i, first.j), Ok(second));
            }
            Call::GainMatrix => {
                let mut gains = vec![7; n * n];
                state.gain_matrix(&mut gains).unwrap();
                assert!(ranked.iter().all(|each| gains[each.i * n + each.j] == each.gain));
            }
        }
        assert_eq!(Ok(state.objective()), instance.evaluate(state.permutation()));
    }
}

macro_rules! agrees_with_brute_force {
    ($($name:ident: $make:expr;)+) => {proptest! {
        #![proptest_config(ProptestConfig {
            cases: 100,
            rng_seed: RngSeed::Fixed(50),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]
        $(
            #[test]
            fn $name((n, a, b, calls) in (4..=MOST_ELEMENTS).prop_flat_map(|n| {
                (Just(n), matrix(n), matrix(n), prop::collection::vec(call(n), 1..12))
            })) {
                let make: fn(usize, Vec<i64>, Vec<i64>) -> Instance = $make;
                let instance = make(n, a, b);
                Backend::available().into_iter().for_each(|each| check(&instance, each, &calls));
            }
        )+
    }};
}

agrees_with_brute_force! {
    lop: |n, a, _| Lop::new(n, a).unwrap().into();
    tsp: |n, a, _| Tsp::new(n, symmetric(n, &a)).unwrap().into();
    qap: |n, a, b| Qap::new(n, a, b).unwrap().into();
}
