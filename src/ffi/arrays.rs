//! Instances from the caller's arrays, and random ones.

use std::mem::MaybeUninit;

use super::enums::{decode, er_metric, er_problem};
use super::instance::er_instance;
use super::layouts;
use super::pointer::{array, fill};
use super::status::{Checked, Fault, boundary, er_status};
use crate::error::Result;
use crate::memory;
use crate::problem::{Instance, Lop, Tsp, generate};

/// A LOP from its n x n matrix, for n up to 20,000. The diagonal never counts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_lop_from_i32(
    n: usize,
    weights: *const i32,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    create(out, || {
        // SAFETY: the header's contract.
        let weights = unsafe { matrix(weights, n, Lop::check_size, "weights") }?;
        Ok(Lop::new(n, widened(weights)?)?.into())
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
        let weights = unsafe { matrix(weights, n, Lop::check_size, "weights") }?;
        Ok(Lop::new(n, widened(weights)?)?.into())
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
        let weights = unsafe { matrix(weights, n, Lop::check_size, "weights") }?;
        Ok(Lop::from_reals(n, weights)?.into())
    })
}

/// A TSP from its symmetric n x n matrix, for n up to 20,000. The diagonal never counts. For an
/// asymmetric one, see er_route_from_i32().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_tsp_from_i32(
    n: usize,
    distances: *const i32,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    create(out, || {
        // SAFETY: the header's contract.
        let distances = unsafe { matrix(distances, n, Tsp::check_matrix_size, "distances") }?;
        Ok(Tsp::new(n, widened(distances)?)?.into())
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
        let distances = unsafe { matrix(distances, n, Tsp::check_matrix_size, "distances") }?;
        Ok(Tsp::new(n, widened(distances)?)?.into())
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
        let distances = unsafe { matrix(distances, n, Tsp::check_matrix_size, "distances") }?;
        Ok(Tsp::from_reals(n, distances)?.into())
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
        // SAFETY: the header's contract.
        let numbers = || unsafe { array(coordinates, n * dimensions, "coordinates") };
        match dimensions {
            2 => Ok(Tsp::from_points(numbers()?.as_chunks::<2>().0, metric)?.into()),
            3 => Ok(Tsp::from_points(numbers()?.as_chunks::<3>().0, metric)?.into()),
            _ => Err(Fault::invalid(format_args!("`dimensions` is {dimensions}, expected 2 or 3"))),
        }
    })
}

/// A QAP from its two n x n matrices, for n up to 10,000. `a` is indexed by position and `b` by
/// element, as in a QAPLIB file. They may be asymmetric, and their diagonals count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_qap_from_i32(
    n: usize,
    a: *const i32,
    b: *const i32,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    // SAFETY: the header's contract.
    unsafe { layouts::er_qap_with_sizes_i32(n, a, n, b, out) }
}

/// As er_qap_from_i32(), from 64-bit entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_qap_from_i64(
    n: usize,
    a: *const i64,
    b: *const i64,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    // SAFETY: the header's contract.
    unsafe { layouts::er_qap_with_sizes_i64(n, a, n, b, out) }
}

/// As er_qap_from_i32(), from real entries, which are scaled: see er_instance_info.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_qap_from_f64(
    n: usize,
    a: *const f64,
    b: *const f64,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    // SAFETY: the header's contract.
    unsafe { layouts::er_qap_with_sizes_f64(n, a, n, b, out) }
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
        Ok(generate::instance(decode(problem)?.ok_or_else(unnamed)?, n, seed)?)
    })
}

pub(super) fn create(
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
    make: impl FnOnce() -> Checked<Instance>,
) -> er_status {
    boundary(|| fill(out, || er_instance::built_in(make()?)))
}

/// An n × n matrix, which is not touched unless `check` passes n.
///
/// # Safety
/// As for [`array`], with n² items.
pub(super) unsafe fn matrix<'a, T>(
    start: *const T,
    n: usize,
    check: fn(usize) -> Result<()>,
    name: &str,
) -> Checked<&'a [T]> {
    check(n)?;
    // SAFETY: the caller's promise.
    unsafe { array(start, n * n, name) }
}

pub(super) fn widened(entries: &[impl Copy + Into<i64>]) -> Result<Vec<i64>> {
    memory::collected(entries.iter().map(|&entry| entry.into()))
}
