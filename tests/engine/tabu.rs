//! The tabu walk.

use extended_reach::{Backend, Climber, Kind, Options, Problem, Qap, generate};

use crate::cases;
use crate::layouts::{Layout, states};

/// The scalar kernel tests each move against the tabu list. The dense one lowers the gains instead.
#[test]
fn a_walk_is_the_same_in_every_kernel_and_ends_at_a_local_optimum() {
    let random = &mut cases::random(136);
    let layouts = [1, 2, 3, 5, 8, 16, 17, 33, 40].repeat(4).into_iter();
    // Lanes with no room to spare cannot lower a gain by much.
    let tight = (1..40).map(|step| {
        let (a, b) = (generate::qap(9, step).unwrap().a().to_vec(), [0, 1, 1, 0].repeat(21));
        let factor = if step % 2 == 0 { step as i64 } else { (step as i64) << 16 };
        Qap::new(9, a.iter().map(|flow| flow * factor).collect(), b[..81].to_vec()).unwrap()
    });
    for qap in layouts.map(|n| Layout::random(n, random).qap()).chain(tight) {
        let mut ends = states(&qap).into_iter().map(|mut state| {
            let mut climber = Climber::new(&*state, &Options::default()).unwrap();
            let counters = [0, 7, 150].map(|steps| climber.walk(&mut *state, steps).unwrap());
            assert_eq!(qap.evaluate(state.permutation()), Ok(state.objective()));
            assert_eq!(state.best_move_above(0), None);
            (counters, state.permutation().to_vec())
        });
        let first = ends.next().unwrap();
        assert!(ends.all(|other| other == first), "{qap:?}");
    }
}

#[test]
fn a_walk_runs_on_any_state_and_gets_past_the_local_optima_of_swaps_and_reversals() {
    for &kind in Kind::ALL {
        let instance = generate::instance(kind, 40, 137).unwrap();
        let state = &mut *instance.neighborhood(Backend::Auto).unwrap();
        let mut climber = Climber::new(state, &Options::default()).unwrap();
        climber.descend(state).unwrap();
        let local_optimum = state.objective();
        assert!(climber.walk(state, 1000).unwrap().steps >= 1000, "{kind}");
        // An insert is too easily undone by other moves.
        let least = i64::from(kind != Kind::Lop);
        assert!(instance.sense().gain(local_optimum, state.objective()) >= least, "{kind}");
    }
}
