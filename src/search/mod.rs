//! What the searches of all problems share: descent and reach, multi-start, the population driver,
//! budgets and threads. It knows a problem only as a [`Neighborhood`](crate::Neighborhood) or a
//! [`Strategy`](population::Strategy).

pub(crate) mod assistant;
pub(crate) mod budget;
mod climb;
pub(crate) mod ledger;
pub(crate) mod meter;
pub(crate) mod multistart;
pub(crate) mod observer;
mod options;
mod pipeline;
pub(crate) mod population;
mod report;
pub(crate) mod runner;
mod start;
mod tabu;
pub(crate) mod view;
pub(crate) mod walker;

pub use climb::Climber;
pub use options::{Algorithm, Neighbors, Options, Order, Pick};
pub use report::{Counters, Improvement, Progress, Report, StopReason};
