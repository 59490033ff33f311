//! What can go wrong outside of reading a file.

use crate::simd::Backend;

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call was refused. Rows, columns, positions and values count from 0.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The instance has no elements, or more than its form allows.
    #[error("n = {n} is out of range: {form} takes n from 1 to {limit}")]
    Size {
        /// The size asked for.
        n: usize,
        /// The largest size of this form.
        limit: usize,
        /// The problem and its form.
        form: &'static str,
    },
    /// A slice has the wrong length.
    #[error("{what} has {found} entries, expected {expected}")]
    Length {
        /// What the slice holds.
        what: &'static str,
        /// Its length.
        found: usize,
        /// The length it must have.
        expected: usize,
    },
    /// An entry is NaN or infinite.
    #[error("entry [{row}][{column}] of {what} is not a finite number")]
    NotFinite {
        /// The matrix or list that holds it.
        what: &'static str,
        /// The entry's row.
        row: usize,
        /// The entry's column.
        column: usize,
    },
    /// Objectives could leave the range of exact 64-bit arithmetic.
    #[error(
        "the weights are too large: objectives could pass 2^61 = {}, the limit of exact 64-bit search",
        crate::problem::OBJECTIVE_LIMIT
    )]
    Overflow {
        /// How large an objective could be, if a real weight past 64 bits is cut down to them.
        bound: u128,
    },
    /// The matrix of a [`Tsp`](crate::Tsp) differs from its transpose, as only that of a
    /// [`Route`](crate::Route) may.
    #[error(
        "the distances are asymmetric: entry [{row}][{column}] differs from [{column}][{row}], \
         so make a route of them"
    )]
    Asymmetric {
        /// The row of the first such entry.
        row: usize,
        /// Its column.
        column: usize,
    },
    /// A would-be permutation holds a value of n or more.
    #[error("not a permutation: {value} at position {position} is not below n = {n}")]
    ValueOutOfRange {
        /// The value.
        value: usize,
        /// Where it stands.
        position: usize,
        /// The size of the instance.
        n: usize,
    },
    /// A would-be permutation holds a value twice.
    #[error("not a permutation: {value} is repeated at position {position}")]
    ValueRepeated {
        /// The value.
        value: usize,
        /// Where it stands for the second time.
        position: usize,
    },
    /// Two positions name no move of the operator.
    #[error("({i}, {j}) is not a move for n = {n}: expected {rule}")]
    NoSuchMove {
        /// The first position.
        i: usize,
        /// The second position.
        j: usize,
        /// The size of the instance.
        n: usize,
        /// The moves that there are.
        rule: &'static str,
    },
    /// The CPU lacks the instructions of a back end.
    #[error("this CPU lacks the {requested} back end; it has {}", crate::named::list(available))]
    BackendUnavailable {
        /// The back end asked for.
        requested: Backend,
        /// The back ends that the CPU has.
        available: Vec<Backend>,
    },
    /// A name is none of an enum's.
    #[error("unknown {what} `{found}`: expected one of {expected}")]
    UnknownName {
        /// What was to be named.
        what: &'static str,
        /// The text given.
        found: String,
        /// The names that there are.
        expected: String,
    },
    /// An option has a value that makes no sense.
    #[error("invalid option: {0}")]
    InvalidOption(&'static str),
    /// The machine cannot give the memory that the call needs.
    #[error("out of memory: this needs {} MB more than is in use", bytes.div_ceil(1_000_000))]
    OutOfMemory {
        /// The size of the request.
        bytes: u64,
    },
    /// The system would not start the threads.
    #[error("cannot start the threads: {0}")]
    Threads(String),
    /// Gains were asked for as 32-bit integers, and could be too large for those.
    #[error("a gain could reach {bound}, which does not fit 32 bits: use the 64-bit form")]
    GainsTooLarge {
        /// How large a gain could be.
        bound: u64,
    },
    /// An arc, a ballot or a constraint names an element of n or more.
    #[error("{what} {index} names {value}, which is not below n = {n}")]
    NoSuchElement {
        /// Which of those.
        what: &'static str,
        /// Its place among those given.
        index: usize,
        /// What it names.
        value: usize,
        /// The size of the instance.
        n: usize,
    },
    /// A ballot names a candidate twice.
    #[error("ballot {ballot} ranks candidate {candidate} twice")]
    RankedTwice {
        /// Its place among those given.
        ballot: usize,
        /// The candidate.
        candidate: usize,
    },
    /// A graph has more arcs, or ballots order more pairs, than a graph can hold.
    #[error("too many arcs: the limit is {limit}")]
    TooManyArcs {
        /// The most that there may be.
        limit: usize,
    },
    /// Arcs were asked of a problem other than the LOP.
    #[error("only a LOP has arcs that an order goes against")]
    NoArcs,
    /// Pins, linear costs or a sense were given to a problem other than the QAP.
    #[error("only a QAP takes pins, linear costs or a sense")]
    NotQap,
    /// Two pins have the same position or the same element.
    #[error("the pins {first:?} and {second:?} conflict")]
    ConflictingPins {
        /// The position and the element of one.
        first: (usize, usize),
        /// Those of the other.
        second: (usize, usize),
    },
    /// A permutation or a move would take a pinned element from its position.
    #[error("this breaks a pin: position {position} must keep element {element}")]
    BrokenPin {
        /// The pinned position.
        position: usize,
        /// Its element.
        element: usize,
    },
    /// Ends or fixed edges were given to a problem other than the TSP.
    #[error("only a TSP takes ends or fixed edges")]
    NotTsp,
    /// A fixed edge leaves a stop with too many, or closes a cycle that is not the whole route.
    #[error("no route has the edge from {from} to {to} together with the other fixed edges")]
    ConflictingEdge {
        /// Where the edge begins.
        from: usize,
        /// Where it ends.
        to: usize,
    },
    /// A stop is both ends of a path, or the fixed edges keep it from being one.
    #[error("no path has stop {stop} at that end, given its other end and its fixed edges")]
    ConflictingEnd {
        /// The stop.
        stop: usize,
    },
    /// A permutation or a move would lose a fixed edge.
    #[error("this breaks the fixed edge from {from} to {to}")]
    BrokenEdge {
        /// Where the edge begins.
        from: usize,
        /// Where it ends.
        to: usize,
    },
    /// A permutation or a move would take a stop from the end of a path that it is fixed to.
    #[error("this breaks a fixed end: position {position} must keep stop {stop}")]
    BrokenEnd {
        /// The stop.
        stop: usize,
        /// 0 or n − 1.
        position: usize,
    },
    /// A permutation uses a road that does not exist. From a run: even the best that it found does.
    #[error("the route needs a road from {from} to {to}, which is missing")]
    MissingRoad {
        /// Where the road would begin.
        from: usize,
        /// Where it would end.
        to: usize,
    },
    /// A matrix has the wrong number of rows or columns.
    #[error("expected the shape {expected:?} for {what}, found {found:?}")]
    Shape {
        /// What the matrix is to be.
        what: &'static str,
        /// Its rows and columns.
        found: [usize; 2],
        /// The rows and columns that it must have.
        expected: [usize; 2],
    },
    /// A point's latitude or longitude is out of range.
    #[error("point {point} is off the globe: expected a latitude and then a longitude, in degrees")]
    OffTheGlobe {
        /// Its place among those given.
        point: usize,
    },
    /// The vertices of an undirected graph were to be ranked.
    #[error("expected a directed graph: every order is as good for this one")]
    Undirected,
    /// A name is that of no row, or of several. The text says what was expected.
    #[error("{0}")]
    NoSuchRow(String),
    /// Bytes were to be read as a stored model, and are none.
    #[error("this is no stored model: it is damaged, or a later release wrote it")]
    NoModel,
}

impl Error {
    pub(crate) fn check_length(what: &'static str, found: usize, expected: usize) -> Result<()> {
        if found == expected { Ok(()) } else { Err(Self::Length { what, found, expected }) }
    }

    pub(crate) fn check_size(form: &'static str, n: usize, limit: usize) -> Result<()> {
        if (1..=limit).contains(&n) { Ok(()) } else { Err(Self::Size { n, limit, form }) }
    }
}
