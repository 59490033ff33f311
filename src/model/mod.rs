//! An instance and its answer in the user's terms: labels, units, constraints and warnings.
//!
//! The types of the crate's root, such as [`Tsp`](crate::Tsp), take their numbers literally. A
//! [`Model`] takes them as people mean them: it picks the form of instance that suits a matrix,
//! recognizes triangles and missing roads, and warns of each guess. The readers of files, the C
//! library and Python all make their instances here, so the same data means the same in each.
//!
//! ```
//! use extended_reach::model::{Matrix, Model};
//!
//! let upper_triangle = Matrix::new(3, 3, vec![0, 3, 5, 0, 0, 4, 0, 0, 0])?;
//! let trip = Model::tsp(upper_triangle, &Default::default())?;
//! assert!(trip.warnings[0].contains("both ways"));
//! assert_eq!(trip.solve(&Default::default())?.objective, 12);
//! # Ok::<(), extended_reach::Error>(())
//! ```

mod answer;
mod arcs;
mod bytes;
mod constraints;
mod distances;
mod layouts;
mod matrix;
mod numbers;
pub(crate) mod options;
pub(crate) mod phrases;
pub(crate) mod points;
mod rounding;
pub(crate) mod settings;

use crate::problem::Instance;
pub use arcs::{Arcs, Direction};
pub use constraints::Side;
pub(crate) use distances::Doubts;
pub use matrix::Matrix;
pub(crate) use numbers::Number;
pub use numbers::Numbers;
use settings::DecimalMark;
pub use settings::{Setting, Wording};

/// An instance with its labels, and with what the user should know about how it was made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Model {
    /// The instance.
    pub instance: Instance,
    /// The `NAME` of a TSPLIB file, or the title of another.
    pub name: Option<String>,
    /// The labels of the elements, which are the values of a permutation. For the QAP, those of
    /// the second matrix. An [empty row](crate::Qap::with_sizes) has an empty label.
    pub labels: Option<Vec<String>>,
    /// For the QAP, the labels of the first matrix, which are the positions of a permutation.
    pub position_labels: Option<Vec<String>>,
    /// What the user should know about how the data was read.
    pub warnings: Vec<String>,
    /// How the file was understood, in one line for people, such as "6 points; names from `city`;
    /// `lat`, `lng` on a sphere, in km; comma-separated". `None` if there was no file.
    pub read_as: Option<String>,
    pub(crate) origin: Origin,
}

/// What later steps need to know about how a [`Model`] was made.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    /// The decimal mark that the user gave, and the wording of remedies. Both hold for a table of
    /// linear costs too.
    pub decimal_mark: Option<DecimalMark>,
    pub wording: Wording,
    /// The columns of a list that the labels were taken from.
    pub label_columns: Vec<usize>,
    /// Whether scaling rounded the weights so much that the best permutation may have changed.
    pub is_coarse: bool,
    /// Whether states have the moves of a [`Route`](crate::Route), even if the instance is a
    /// [`Tsp`](crate::Tsp). Distances from memory have them, so that a caller's own search has the
    /// same moves whether or not its matrix is symmetric.
    pub has_reversals: bool,
}

impl From<Instance> for Model {
    fn from(instance: Instance) -> Self {
        Self {
            instance,
            name: None,
            labels: None,
            position_labels: None,
            warnings: Vec::new(),
            read_as: None,
            origin: Origin::default(),
        }
    }
}
