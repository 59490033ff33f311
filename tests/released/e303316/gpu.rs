//! What the `gpu` module gained, with an adapter or without.

use extended_reach::gpu::{Adapter, State};
use extended_reach::{Backend, Kind, Neighborhood, generate};

#[test]
fn a_state_on_a_chosen_adapter_answers_as_one_on_the_cpu_does() {
    let instance = generate::instance(Kind::Qap, 20, 1).unwrap();
    let mut state = State::on(&instance, "0").unwrap();
    let adapter: Option<&Adapter> = state.adapter();
    assert!(adapter.is_some() || state.fallback().is_some());
    let mut cpu = instance.state(Backend::Scalar).unwrap();
    assert_eq!(state.best_second_move(0, 1), cpu.best_second_move(0, 1));
}
