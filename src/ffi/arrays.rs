//! Instances from the caller's arrays, and random ones.

use std::mem::MaybeUninit;

use super::enums::{decode, er_metric, er_problem};
use super::instance::er_instance;
use super::pointer::{array, fill};
use super::reading::read_options;
use super::status::{Checked, Fault, boundary, er_status};
use crate::error::{Error, Result};
use crate::memory;
use crate::model::{Doubts, Matrix, Model, Numbers};
use crate::problem::{Instance, Kind, Operator, Tsp, generate};

/// A LOP from its n x n matrix, for n up to 20,000. The diagonal never counts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_lop_from_i32(
    n: usize,
    weights: *const i32,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    create(out, || {
        // SAFETY: the header's contract.
        let weights = unsafe { matrix(weights, n, Kind::Lop, "weights") }?;
        Ok(Model::lop(weights)?)
    })
}

/// As er_lop_from_i32(), from 64-bit entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_lop_from_i64(
    n: usize,
    weights: *const i64,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    create(out, || {
        // SAFETY: the header's contract.
        let weights = unsafe { matrix(weights, n, Kind::Lop, "weights") }?;
        Ok(Model::lop(weights)?)
    })
}

/// As er_lop_from_i32(), from real entries, which are scaled: see er_instance_info.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_lop_from_f64(
    n: usize,
    weights: *const f64,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    create(out, || {
        // SAFETY: the header's contract.
        let weights = unsafe { matrix(weights, n, Kind::Lop, "weights") }?;
        Ok(Model::lop(weights)?)
    })
}

/// A TSP from its symmetric n x n matrix, for n up to 20,000. The diagonal never counts. It is checked
/// as the matrix of a file is: see the warnings of er_instance_info. For an asymmetric one, see
/// er_route_from_i32().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_tsp_from_i32(
    n: usize,
    distances: *const i32,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    create(out, || {
        // SAFETY: the header's contract.
        let distances = unsafe { matrix(distances, n, Kind::Tsp, "distances") }?;
        symmetric(distances)
    })
}

/// As er_tsp_from_i32(), from 64-bit entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_tsp_from_i64(
    n: usize,
    distances: *const i64,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    create(out, || {
        // SAFETY: the header's contract.
        let distances = unsafe { matrix(distances, n, Kind::Tsp, "distances") }?;
        symmetric(distances)
    })
}

/// As er_tsp_from_i32(), from real entries, which are scaled: see er_instance_info.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_tsp_from_f64(
    n: usize,
    distances: *const f64,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    create(out, || {
        // SAFETY: the header's contract.
        let distances = unsafe { matrix(distances, n, Kind::Tsp, "distances") }?;
        symmetric(distances)
    })
}

/// A TSP from up to 1,000,000 points. `dimensions` is 2 or 3, and `coordinates` holds
/// n * dimensions numbers, point by point: x0, y0, x1, y1 and so on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_tsp_from_points(
    n: usize,
    dimensions: usize,
    coordinates: *const f64,
    metric: MaybeUninit<er_metric>,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    create(out, || {
        Tsp::check_point_count(n)?;
        let metric = decode(metric)?;
        if !(2..=3).contains(&dimensions) {
            return Err(Fault::invalid(format_args!(
                "`dimensions` is {dimensions}, expected 2 or 3"
            )));
        }
        // SAFETY: the header's contract.
        let points = unsafe { table(coordinates, [n, dimensions], "coordinates") }?;
        Ok(Model::points(points, metric)?)
    })
}

/// A random LOP, TSP or QAP, the same on every machine, and the same as `reach generate` writes.
#[unsafe(no_mangle)]
pub extern "C" fn er_instance_generate(
    problem: MaybeUninit<er_problem>,
    n: usize,
    seed: u64,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    create(out, || {
        let unnamed = || Fault::invalid("ER_PROBLEM_AUTO is for readers: name the problem");
        Ok(generate::instance(decode(problem)?.ok_or_else(unnamed)?, n, seed)?.into())
    })
}

pub(super) fn create(
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
    make: impl FnOnce() -> Checked<Model>,
) -> er_status {
    boundary(|| fill(out, || er_instance::built_in(make()?)))
}

/// The TSP of distances that are said to be symmetric.
fn symmetric(distances: Matrix) -> Checked<Model> {
    distances.refuse(|entry| !entry.is_finite())?;
    let model = Model::of_distances(distances, &read_options(), Doubts::All)?;
    if let Instance::Route(route) = &model.instance {
        let differs = |&(a, b): &(usize, usize)| route.distance(a, b) != route.distance(b, a);
        if let Some((row, column)) = Operator::Swap.moves(route.n()).find(differs) {
            return Err(Error::Asymmetric { row, column }.into());
        }
    }
    Ok(model)
}

/// A type that the entries of the caller's arrays may have.
pub(super) trait Entry: Copy {
    fn numbers(entries: &[Self]) -> Result<Numbers>;
}

impl Entry for i32 {
    fn numbers(entries: &[Self]) -> Result<Numbers> {
        memory::collected(entries.iter().map(|&entry| i64::from(entry))).map(Numbers::from)
    }
}

impl Entry for i64 {
    fn numbers(entries: &[Self]) -> Result<Numbers> {
        memory::collected(entries.iter().copied()).map(Numbers::from)
    }
}

impl Entry for f64 {
    fn numbers(entries: &[Self]) -> Result<Numbers> {
        memory::collected(entries.iter().copied()).map(Numbers::from)
    }
}

/// A copy of an n × n matrix, which is not touched unless `kind` can have that n.
///
/// # Safety
/// As for [`array`], with n² items.
pub(super) unsafe fn matrix(
    start: *const impl Entry,
    n: usize,
    kind: Kind,
    name: &str,
) -> Checked<Matrix> {
    Matrix::check_size(kind, n)?;
    // SAFETY: the caller's promise.
    unsafe { table(start, [n, n], name) }
}

/// # Safety
/// As for [`array`], with `rows * columns` items. That product does not overflow.
pub(super) unsafe fn table<T: Entry>(
    start: *const T,
    [rows, columns]: [usize; 2],
    name: &str,
) -> Checked<Matrix> {
    // SAFETY: the caller's promise.
    let entries = unsafe { array(start, rows * columns, name) }?;
    Ok(Matrix::new(rows, columns, T::numbers(entries)?)?)
}
