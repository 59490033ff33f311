//! Any of the three built-in problems.

use std::ffi::CStr;

use super::kernel::Rules;
use super::{Graph, Lop, Neighborhood, Problem, Qap, Route, Scale, Sense, Tsp};
use crate::error::{Error, Result};
use crate::named::named_enum;
use crate::simd::Backend;

named_enum! {
    /// The name of a built-in problem.
    pub enum Kind: "problem" {
        /// Linear ordering.
        Lop = "lop",
        /// The traveling salesman.
        Tsp = "tsp",
        /// Quadratic assignment.
        Qap = "qap",
    }
}

/// An instance of a built-in problem, as a file holds one. Clones share the data.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Instance {
    /// Linear ordering.
    Lop(Lop),
    /// The symmetric traveling salesman.
    Tsp(Tsp),
    /// Quadratic assignment.
    Qap(Qap),
    /// Linear ordering, given by arcs.
    Graph(Graph),
    /// The traveling salesman, with one-way distances, missing roads, open ends or fixed edges.
    Route(Route),
}

macro_rules! with_problem {
    ($instance:expr, $problem:ident => $body:expr) => {
        match $instance {
            Instance::Lop($problem) => $body,
            Instance::Tsp($problem) => $body,
            Instance::Qap($problem) => $body,
            Instance::Graph($problem) => $body,
            Instance::Route($problem) => $body,
        }
    };
}

impl Instance {
    /// Which problem this is.
    pub fn kind(&self) -> Kind {
        match self {
            Self::Lop(_) | Self::Graph(_) => Kind::Lop,
            Self::Tsp(_) | Self::Route(_) => Kind::Tsp,
            Self::Qap(_) => Kind::Qap,
        }
    }

    /// How objectives relate to the user's units.
    pub fn scale(&self) -> Scale {
        with_problem!(self, problem => problem.scale())
    }

    /// For a LOP, the weight that an order with this objective goes against: that of a feedback arc
    /// set, or the Kemeny distance. `None` for another problem.
    pub fn against(&self, objective: i64) -> Option<i64> {
        match self {
            Self::Lop(lop) => Some(lop.total().saturating_sub(objective)),
            Self::Graph(graph) => Some(graph.total().saturating_sub(objective)),
            _ => None,
        }
    }

    /// For a LOP, what `permutation` goes against: see [`Graph::backward_arcs`]. The arcs of a matrix
    /// are its entries other than 0.
    ///
    /// # Errors
    /// If this is another problem, or `permutation` is not one of `0..n`.
    pub fn backward_arcs(&self, permutation: &[usize]) -> Result<Vec<(usize, usize, i64)>> {
        match self {
            Self::Lop(lop) => lop.backward_arcs(permutation),
            Self::Graph(graph) => graph.backward_arcs(permutation),
            _ => Err(Error::NoArcs),
        }
    }

    /// A TSP of either form as a [`Route`], which shares its data.
    ///
    /// # Errors
    /// If this is another problem.
    pub fn to_route(&self) -> Result<Route> {
        match self {
            Self::Tsp(tsp) => Route::from_tsp(tsp),
            Self::Route(route) => Ok(route.clone()),
            _ => Err(Error::NotTsp),
        }
    }

    /// [`Problem::neighborhood`], as a state that shares the data and borrows nothing.
    ///
    /// # Errors
    /// If the CPU lacks `backend`, or the workspace cannot be allocated.
    pub fn state(&self, backend: Backend) -> Result<Box<dyn Neighborhood>> {
        with_problem!(self, problem => problem.state(backend))
    }

    /// The gain of a valid move, from its definition.
    #[cfg(feature = "gpu")]
    pub(crate) fn move_gain(&self, order: &[usize], i: usize, j: usize) -> i64 {
        with_problem!(self, problem => problem.move_gain(order, i, j))
    }

    /// The positions and the elements that are not empty: the sizes of a QAP's two matrices, and n
    /// for any other problem.
    pub fn sizes(&self) -> [usize; 2] {
        if let Self::Qap(qap) = self { qap.sizes() } else { [self.size(); 2] }
    }

    /// Whether every permutation plainly has the same objective.
    pub(crate) fn is_flat(&self) -> bool {
        with_problem!(self, problem => problem.is_flat())
    }

    /// An upper estimate of the memory that one state takes.
    pub(crate) fn state_bytes(&self, backend: Backend) -> u64 {
        with_problem!(self, problem => problem.state_bytes(backend))
    }
}

/// Why work that was meant for the GPU stays on the CPU, whatever adapters the machine has.
pub(crate) fn gpu_obstacle(instance: Option<&Instance>) -> Option<&'static CStr> {
    if instance.is_none() {
        Some(c"only the LOP, the TSP and the QAP run on a GPU")
    } else if matches!(instance, Some(Instance::Graph(_))) {
        Some(c"a LOP that is given by arcs does not run on a GPU")
    } else if matches!(instance, Some(Instance::Route(_))) {
        Some(c"only a symmetric round trip with no constraints runs on a GPU")
    } else if !cfg!(feature = "gpu") {
        Some(c"this build lacks the gpu feature")
    } else {
        None
    }
}

impl Problem for Instance {
    fn size(&self) -> usize {
        with_problem!(self, problem => problem.size())
    }

    fn sense(&self) -> Sense {
        with_problem!(self, problem => problem.sense())
    }

    fn evaluate(&self, permutation: &[usize]) -> Result<i64> {
        with_problem!(self, problem => problem.evaluate(permutation))
    }

    fn neighborhood(&self, backend: Backend) -> Result<Box<dyn Neighborhood + '_>> {
        self.state(backend)
    }

    fn as_instance(&self) -> Option<Instance> {
        Some(self.clone())
    }
}

/// Makes `$type` a [`Problem`] and an [`Instance`], given its `objective` and `state`.
macro_rules! built_in {
    ($($type:ident),+) => {$(
        impl Problem for $type {
            fn size(&self) -> usize {
                self.n()
            }

            fn sense(&self) -> Sense {
                self.aim()
            }

            fn evaluate(&self, permutation: &[usize]) -> Result<i64> {
                super::check_permutation(permutation, self.n())?;
                self.check_order(permutation)?;
                self.check_answer(permutation)?;
                Ok(self.objective(permutation))
            }

            fn neighborhood(&self, backend: Backend) -> Result<Box<dyn Neighborhood + '_>> {
                self.state(backend)
            }

            fn as_instance(&self) -> Option<Instance> {
                Some(self.clone().into())
            }
        }

        impl From<$type> for Instance {
            fn from(problem: $type) -> Self {
                Self::$type(problem)
            }
        }

        impl std::fmt::Debug for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_struct(stringify!($type)).field("n", &self.n()).finish_non_exhaustive()
            }
        }
    )+};
}
built_in!(Lop, Tsp, Qap, Graph, Route);
