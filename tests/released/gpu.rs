//! The `gpu` module, with an adapter or without.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use extended_reach::gpu::{self, Adapter, Fallback, State};
use extended_reach::{Backend, Climber, Kind, Neighborhood, Options, generate};

use crate::implement;

#[test]
fn a_state_climbs_as_one_on_the_cpu_does() {
    implement!(State => Neighborhood + Debug + Send + Unpin);
    let instance = generate::instance(Kind::Qap, 20, 1).unwrap();
    let climb = |state: &mut dyn Neighborhood| {
        let counters = Climber::new(state, &Options::default()).unwrap().reach(state).unwrap();
        (counters, state.permutation().to_vec())
    };
    let expected = climb(&mut *instance.state(Backend::Scalar).unwrap());
    let mut boxed: Box<dyn Neighborhood> = gpu::state(&instance).unwrap();
    assert_eq!(climb(&mut *boxed), expected);
    let mut state = State::new(&instance).unwrap();
    assert_eq!(climb(&mut state), expected);
    let _: Option<&Fallback> = state.fallback();
}

#[test]
fn adapters_and_fallbacks_keep_their_fields() {
    implement!(Adapter, Fallback => Clone + Debug + Eq + Send + Sync + Unpin);
    implement!(Adapter, Fallback => UnwindSafe + RefUnwindSafe);
    implement!(Fallback => std::error::Error);
    let adapters: Vec<Adapter> = gpu::adapters();
    for Adapter { name, kind, api, is_software, .. } in adapters {
        let _: ([String; 3], bool) = ([name, kind, api], is_software);
    }
    for fallback in [
        Fallback::NoAdapter,
        Fallback::Forked,
        Fallback::TooLarge { bytes: 2u64, limit: 1u64 },
        Fallback::IntegerWidth,
        Fallback::OutOfMemory,
        Fallback::DeviceLost(String::new()),
        Fallback::WrongAnswer,
        Fallback::Failed(String::new()),
    ] {
        assert!(fallback.to_string().contains("GPU"));
    }
}
