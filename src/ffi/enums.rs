//! The enums of the ABI, whose numbers are fixed, and how they map to those of the Rust API.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use super::status::{Checked, Fault};
use crate::format::{Format, Role, SolutionFormat};
use crate::problem::{Kind, Metric, Operator, Sense};
use crate::search::{Algorithm, Order, Pick, StopReason};
use crate::simd::Backend;

/// A problem. s is the permutation.
#[repr(i32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum er_problem {
    /// For the readers only: tell from the content.
    ER_PROBLEM_AUTO = 0,
    /// Linear ordering: maximize the sum of `a[s[i]][s[j]]` over i < j, by inserts.
    ER_PROBLEM_LOP = 1,
    /// The traveling salesman: minimize the closed tour, by 2-opt moves. For one-way distances and
    /// constraints, see er_route_from_i32().
    ER_PROBLEM_TSP = 2,
    /// Quadratic assignment: minimize the sum of `a[i][j] * b[s[i]][s[j]]`, by swaps.
    ER_PROBLEM_QAP = 3,
    /// What er_instance_from_callback() makes.
    ER_PROBLEM_CUSTOM = 4,
}

/// Which way is better.
#[repr(i32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum er_sense {
    ER_SENSE_MINIMIZE = 0,
    ER_SENSE_MAXIMIZE = 1,
}

/// What the move (i, j) does, and which pairs of positions are moves.
#[repr(i32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum er_operator {
    /// Swap positions i and j = i + 1.
    ER_OPERATOR_ADJACENT_SWAP = 0,
    /// Swap positions i < j. The QAP's move.
    ER_OPERATOR_SWAP = 1,
    /// Take out position i and put it back at j != i. The LOP's move. (i, i - 1) can be applied but
    /// is never listed, since (i - 1, i) is the same move.
    ER_OPERATOR_INSERT = 2,
    /// Reverse positions i to j inclusive, i < j. The move of a route.
    ER_OPERATOR_REVERSAL = 3,
    /// A reversal on a closed tour: 1 <= i < j, and not (1, n - 1). The TSP's move.
    ER_OPERATOR_TWO_OPT = 4,
}

/// How points become distances. Those with a TSPLIB name are rounded to integers as there.
#[repr(i32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum er_metric {
    /// Euclidean and unrounded: kept to at least 11 digits of the points' extent.
    ER_METRIC_EXACT = 0,
    /// Euclidean, rounded to the nearest integer: EUC_2D and EUC_3D.
    ER_METRIC_EUCLIDEAN = 1,
    /// Euclidean, rounded up: CEIL_2D.
    ER_METRIC_CEILING = 2,
    /// MAN_2D and MAN_3D.
    ER_METRIC_MANHATTAN = 3,
    /// MAX_2D and MAX_3D.
    ER_METRIC_MAXIMUM = 4,
    /// Pseudo-Euclidean: ATT.
    ER_METRIC_ATT = 5,
    /// Kilometers between latitudes and longitudes written as DDD.MM: GEO.
    ER_METRIC_GEOGRAPHIC = 6,
    /// Kilometers, to the millimeter, between latitudes and longitudes in decimal degrees.
    ER_METRIC_GREAT_CIRCLE = 7,
}

/// The code that evaluates moves.
#[repr(i32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum er_backend {
    /// The fastest that this machine has.
    ER_BACKEND_AUTO = 0,
    /// The plain published method.
    ER_BACKEND_SCALAR = 1,
    /// The vectors that every CPU of the platform has, such as SSE2 or NEON.
    ER_BACKEND_PORTABLE = 2,
    /// 256-bit x86 vectors.
    ER_BACKEND_AVX2 = 3,
    /// 512-bit x86 vectors.
    ER_BACKEND_AVX512 = 4,
    /// Second moves or whole starts on a GPU, and the rest on the CPU. Asking for it is never an error:
    /// wherever the GPU cannot serve, the CPU gives the same result and `fallback` says why.
    ER_BACKEND_GPU = 5,
}

/// The search around the kernels.
#[repr(i32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum er_algorithm {
    /// A population that recombines its members and improves each child by descent with reach.
    ER_ALGORITHM_MEMETIC_ER = 0,
    /// Descent from random permutations.
    ER_ALGORITHM_MS = 1,
    /// Descent with reach from random permutations.
    ER_ALGORITHM_MS_ER = 2,
}

/// Which of several improving moves is taken.
#[repr(i32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum er_pick {
    /// The top-ranked.
    ER_PICK_BEST = 0,
    /// The smallest (i, j).
    ER_PICK_FIRST = 1,
}

/// The order in which reach visits the k top-ranked neighbors of a local optimum.
#[repr(i32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum er_order {
    ER_ORDER_BEST_FIRST = 0,
    ER_ORDER_WORST_FIRST = 1,
    ER_ORDER_RANDOM = 2,
}

/// Why a run ended.
#[repr(i32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum er_stop_reason {
    /// The time was up.
    ER_STOP_TIME_LIMIT = 0,
    /// The evaluations were spent.
    ER_STOP_EVALUATIONS = 1,
    /// All the starts were made.
    ER_STOP_STARTS = 2,
    /// The target was reached.
    ER_STOP_TARGET = 3,
    /// Too many starts in a row found no new best.
    ER_STOP_NO_IMPROVEMENT = 4,
    /// er_cancel_trigger() or the progress callback ended it.
    ER_STOP_CANCELLED = 5,
    /// Nothing was left to search: n is at most 3, or all permutations are equally good.
    ER_STOP_OPTIMAL = 6,
}

/// How a solution is written. Each reads back with er_solution_read().
#[repr(i32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum er_format {
    /// By the extension of the path, or else as is usual for the instance.
    ER_FORMAT_AUTO = 0,
    /// A TSPLIB tour.
    ER_FORMAT_TOUR = 1,
    /// A QAPLIB solution.
    ER_FORMAT_SLN = 2,
    /// A plain list.
    ER_FORMAT_LIST = 3,
    /// A table, with the labels.
    ER_FORMAT_CSV = 4,
    /// An object with `permutation`, and the labels.
    ER_FORMAT_JSON = 5,
}

/// A way to read an instance.
#[repr(i32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum er_input_format {
    /// Tell from the content.
    ER_INPUT_AUTO = 0,
    /// A square table, or the two of a QAP.
    ER_INPUT_MATRIX = 1,
    /// A table with a point in each row.
    ER_INPUT_POINTS = 2,
    /// A table with an arc in each row.
    ER_INPUT_ARCS = 3,
    /// A ranking on each line, as in PrefLib.
    ER_INPUT_BALLOTS = 4,
    ER_INPUT_TSPLIB = 5,
    ER_INPUT_QAPLIB = 6,
    ER_INPUT_LOLIB = 7,
    ER_INPUT_DIMACS = 8,
}

/// What a column of a table holds.
#[repr(i32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum er_role {
    /// The labels of points, or of a matrix's rows.
    ER_ROLE_NAME = 0,
    ER_ROLE_X = 1,
    ER_ROLE_Y = 2,
    ER_ROLE_Z = 3,
    /// Degrees north.
    ER_ROLE_LAT = 4,
    /// Degrees east.
    ER_ROLE_LON = 5,
    /// The end of an arc that is to come first.
    ER_ROLE_FROM = 6,
    ER_ROLE_TO = 7,
    /// An arc's weight or length.
    ER_ROLE_WEIGHT = 8,
}

/// A `repr(i32)` enum of the ABI, each of whose values means a value of the Rust API.
pub(super) trait Coded: Copy + 'static {
    type Meaning: Copy;
    const TYPE_NAME: &'static str;
    const TABLE: &'static [(Self, Self::Meaning)];
}

/// The meaning of an integer that C passed as a `C`.
pub(super) fn lookup<C: Coded>(raw: MaybeUninit<C>) -> Option<C::Meaning> {
    let found = C::TABLE.iter().find(|&&(code, _)| number(MaybeUninit::new(code)) == number(raw));
    found.map(|&(_, meaning)| meaning)
}

pub(super) fn decode<C: Coded>(raw: MaybeUninit<C>) -> Checked<C::Meaning> {
    let (number, name) = (number(raw), C::TYPE_NAME);
    lookup(raw).ok_or_else(|| Fault::invalid(format_args!("{number} is not a valid {name} here")))
}

fn number<C: Coded>(raw: MaybeUninit<C>) -> i32 {
    const { assert!(size_of::<C>() == size_of::<i32>()) };
    // SAFETY: the sizes agree, and C passed an integer, though perhaps none of the enum's.
    unsafe { std::mem::transmute_copy(&raw) }
}

/// `name` as a C string. The build fails if it does not fit.
const fn terminated(name: &str) -> [u8; 16] {
    let mut bytes = [0; 16];
    assert!(name.len() < bytes.len());
    bytes.split_at_mut(name.len()).0.copy_from_slice(name.as_bytes());
    bytes
}

/// Pairs the values of two enums. With `<=>` every Rust value has a number, or the build fails, and
/// with `named` the C type also gives the Rust names.
macro_rules! coded {
    ($c:ident => $rust:ty { $($code:ident = $meaning:expr,)+ }) => {
        impl Coded for $c {
            type Meaning = $rust;
            const TYPE_NAME: &'static str = stringify!($c);
            const TABLE: &'static [(Self, $rust)] = &[$((Self::$code, $meaning)),+];
        }
    };
    ($c:ident <=> $rust:ident { $($code:ident = $variant:ident,)+ }) => {
        coded!($c => $rust { $($code = $rust::$variant,)+ });

        impl From<$rust> for $c {
            fn from(meaning: $rust) -> Self {
                match meaning {
                    $($rust::$variant => Self::$code,)+
                }
            }
        }
    };
    (named $c:ident <=> $rust:ident { $($code:ident = $variant:ident,)+ }) => {
        coded!($c <=> $rust { $($code = $variant,)+ });

        impl $c {
            pub(super) fn name(raw: MaybeUninit<Self>) -> *const c_char {
                let name: &'static [u8] = match lookup(raw) {
                    $(Some($rust::$variant) => &const { terminated($rust::$variant.name()) },)+
                    None => b"unknown\0",
                };
                name.as_ptr().cast()
            }
        }
    };
}

coded!(er_problem => Option<Kind> {
    ER_PROBLEM_AUTO = None,
    ER_PROBLEM_LOP = Some(Kind::Lop),
    ER_PROBLEM_TSP = Some(Kind::Tsp),
    ER_PROBLEM_QAP = Some(Kind::Qap),
});
coded!(er_sense <=> Sense {
    ER_SENSE_MINIMIZE = Minimize,
    ER_SENSE_MAXIMIZE = Maximize,
});
coded!(er_operator <=> Operator {
    ER_OPERATOR_ADJACENT_SWAP = AdjacentSwap,
    ER_OPERATOR_SWAP = Swap,
    ER_OPERATOR_INSERT = Insert,
    ER_OPERATOR_REVERSAL = Reversal,
    ER_OPERATOR_TWO_OPT = TwoOpt,
});
coded!(er_metric <=> Metric {
    ER_METRIC_EXACT = Exact,
    ER_METRIC_EUCLIDEAN = Euclidean,
    ER_METRIC_CEILING = Ceiling,
    ER_METRIC_MANHATTAN = Manhattan,
    ER_METRIC_MAXIMUM = Maximum,
    ER_METRIC_ATT = Att,
    ER_METRIC_GEOGRAPHIC = Geographic,
    ER_METRIC_GREAT_CIRCLE = GreatCircle,
});
coded!(named er_backend <=> Backend {
    ER_BACKEND_AUTO = Auto,
    ER_BACKEND_SCALAR = Scalar,
    ER_BACKEND_PORTABLE = Portable,
    ER_BACKEND_AVX2 = Avx2,
    ER_BACKEND_AVX512 = Avx512,
    ER_BACKEND_GPU = Gpu,
});
coded!(er_algorithm <=> Algorithm {
    ER_ALGORITHM_MEMETIC_ER = MemeticEr,
    ER_ALGORITHM_MS = Ms,
    ER_ALGORITHM_MS_ER = MsEr,
});
coded!(er_pick <=> Pick {
    ER_PICK_BEST = Best,
    ER_PICK_FIRST = First,
});
coded!(er_order <=> Order {
    ER_ORDER_BEST_FIRST = BestFirst,
    ER_ORDER_WORST_FIRST = WorstFirst,
    ER_ORDER_RANDOM = Random,
});
coded!(named er_stop_reason <=> StopReason {
    ER_STOP_TIME_LIMIT = TimeLimit,
    ER_STOP_EVALUATIONS = Evaluations,
    ER_STOP_STARTS = Starts,
    ER_STOP_TARGET = Target,
    ER_STOP_NO_IMPROVEMENT = NoImprovement,
    ER_STOP_CANCELLED = Cancelled,
    ER_STOP_OPTIMAL = Optimal,
});
coded!(er_format => Option<SolutionFormat> {
    ER_FORMAT_AUTO = None,
    ER_FORMAT_TOUR = Some(SolutionFormat::Tour),
    ER_FORMAT_SLN = Some(SolutionFormat::Sln),
    ER_FORMAT_LIST = Some(SolutionFormat::List),
    ER_FORMAT_CSV = Some(SolutionFormat::Csv),
    ER_FORMAT_JSON = Some(SolutionFormat::Json),
});
coded!(er_input_format => Option<Format> {
    ER_INPUT_AUTO = None,
    ER_INPUT_MATRIX = Some(Format::Matrix),
    ER_INPUT_POINTS = Some(Format::Points),
    ER_INPUT_ARCS = Some(Format::Arcs),
    ER_INPUT_BALLOTS = Some(Format::Ballots),
    ER_INPUT_TSPLIB = Some(Format::Tsplib),
    ER_INPUT_QAPLIB = Some(Format::Qaplib),
    ER_INPUT_LOLIB = Some(Format::Lolib),
    ER_INPUT_DIMACS = Some(Format::Dimacs),
});
coded!(er_role <=> Role {
    ER_ROLE_NAME = Name,
    ER_ROLE_X = X,
    ER_ROLE_Y = Y,
    ER_ROLE_Z = Z,
    ER_ROLE_LAT = Lat,
    ER_ROLE_LON = Lon,
    ER_ROLE_FROM = From,
    ER_ROLE_TO = To,
    ER_ROLE_WEIGHT = Weight,
});
