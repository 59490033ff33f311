//! Problems and their move kernels.

mod ballots;
mod custom;
pub mod generate;
mod graph;
mod instance;
mod kernel;
mod lop;
mod matrix;
mod neighborhood;
mod operator;
mod permutation;
mod qap;
mod route;
mod scale;
mod state;
mod tabu_list;
mod top_k;
pub(crate) mod tsp;

pub use ballots::Ballots;
pub use custom::Custom;
pub use graph::Graph;
pub(crate) use graph::{Digraph, Edge, Side};
pub(crate) use instance::gpu_obstacle;
pub use instance::{Instance, Kind};
#[cfg(feature = "gpu")]
pub(crate) use kernel::Rules;
pub use lop::Lop;
pub use neighborhood::{Neighborhood, Work};
pub use operator::{Move, Operator};
pub use permutation::check_permutation;
pub(crate) use permutation::inverse;
pub use qap::Qap;
pub(crate) use qap::Reduced;
pub(crate) use route::Chains;
pub use route::Route;
pub(crate) use scale::EXACT_INTEGERS;
pub use scale::Scale;
pub(crate) use tabu_list::TabuList;
pub use tsp::{Metric, Tsp};

use crate::error::{Error, Result};
use crate::named::named_enum;
use crate::simd::Backend;

/// No objective of an instance passes this, so gains and sums of two gains fit `i64`.
pub(crate) const OBJECTIVE_LIMIT: u128 = 1 << 61;

fn check_bound(bound: u128) -> Result<()> {
    if bound <= OBJECTIVE_LIMIT { Ok(()) } else { Err(Error::Overflow { bound }) }
}

named_enum! {
    /// Which way is better.
    pub enum Sense: "sense" {
        /// Lower objectives are better.
        Minimize = "minimize",
        /// Higher objectives are better.
        Maximize = "maximize",
    }
}

impl Sense {
    /// What is gained by going from one objective to another: positive if `to` is better.
    pub fn gain(self, from: i64, to: i64) -> i64 {
        match self {
            Self::Minimize => from.saturating_sub(to),
            Self::Maximize => to.saturating_sub(from),
        }
    }
}

/// An objective over the permutations of `0..n`: immutable, and shared between threads.
pub trait Problem: Sync {
    /// The number of elements, n.
    fn size(&self) -> usize;

    /// Which way is better.
    fn sense(&self) -> Sense;

    /// The objective of a permutation, from its definition.
    ///
    /// # Errors
    /// If `permutation` is not one of `0..n`, or breaks a constraint.
    fn evaluate(&self, permutation: &[usize]) -> Result<i64>;

    /// A search state with a workspace of its own. It is at the identity permutation, unless that
    /// breaks a constraint.
    ///
    /// A state runs on the CPU: see [`Backend::on_cpu`].
    ///
    /// # Errors
    /// If the CPU lacks `backend`, or the workspace cannot be allocated.
    fn neighborhood(&self, backend: Backend) -> Result<Box<dyn Neighborhood + '_>>;

    /// This problem as one of the built-in three, which have a recombination and GPU kernels of
    /// their own. Other problems keep the default.
    fn as_instance(&self) -> Option<Instance> {
        None
    }
}
