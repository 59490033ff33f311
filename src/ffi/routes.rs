//! TSPs with one-way distances, missing roads, open ends or fixed edges.

use std::mem::MaybeUninit;

use super::arrays::{create, matrix};
use super::instance::er_instance;
use super::pointer::array;
use super::reading::read_options;
use super::status::{Checked, er_status};
use crate::error::Error;
use crate::memory;
use crate::model::{Matrix, Model};
use crate::problem::{Kind, Route};

/// An edge that a route must have.
#[repr(C)]
pub struct er_edge {
    /// One stop.
    pub from: usize,
    /// The stop next to it, and on one-way distances after it.
    pub to: usize,
}

/// A round trip from its n x n matrix, for n up to 20,000: `distances[a * n + b]` leads from a to b,
/// and INT32_MAX means that there is no road. The diagonal never counts. It is checked and solved as
/// the matrix of a file is: see the warnings of er_instance_info.
///
/// A permutation runs in the direction of travel, and its moves are reversals. While a search is
/// under way, a missing road counts more than any route without one. A permutation that uses one
/// gives ER_ERROR_CONSTRAINT in er_instance_evaluate(), and so does er_solve() if it finds no other.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_route_from_i32(
    n: usize,
    distances: *const i32,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    create(out, || {
        Matrix::check_size(Kind::Tsp, n)?;
        // SAFETY: the header's contract.
        let distances = unsafe { array(distances, n * n, "distances") }?;
        let widened = |&entry: &i32| if entry == i32::MAX { Route::MISSING } else { entry.into() };
        route(Matrix::new(n, n, memory::collected(distances.iter().map(widened))?)?)
    })
}

/// As er_route_from_i32(), from 64-bit entries. INT64_MAX means that there is no road.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_route_from_i64(
    n: usize,
    distances: *const i64,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    create(out, || {
        // SAFETY: the header's contract.
        let distances = unsafe { matrix(distances, n, Kind::Tsp, "distances") }?;
        route(distances)
    })
}

/// As er_route_from_i32(), from real entries, which are scaled: see er_instance_info. INFINITY means
/// that there is no road.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_route_from_f64(
    n: usize,
    distances: *const f64,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    create(out, || {
        // SAFETY: the header's contract.
        let distances = unsafe { matrix(distances, n, Kind::Tsp, "distances") }?;
        route(distances)
    })
}

/// A new instance like the TSP `instance`, as a path that does not return. It begins at stop `from`
/// and ends at stop `to`. For either, SIZE_MAX means wherever is best.
///
/// A permutation runs from the first stop to the last, and its moves are reversals. One that moves a
/// fixed end gives ER_ERROR_CONSTRAINT. Points keep their O(n) memory.
#[unsafe(no_mangle)]
pub extern "C" fn er_route_path(
    instance: Option<&er_instance>,
    from: usize,
    to: usize,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    let [from, to] = [from, to].map(|stop| (stop != usize::MAX).then_some(stop));
    derive(instance, out, |route| Ok(route.path(from, to)?))
}

/// Likewise with these fixed edges, in place of any that it has. Their lengths count.
///
/// A permutation or a move that loses one gives ER_ERROR_CONSTRAINT, and so do edges that no route
/// has together. A new state keeps them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_route_with_fixed_edges(
    instance: Option<&er_instance>,
    edges: *const er_edge,
    count: usize,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    derive(instance, out, |route| {
        // SAFETY: the header's contract.
        let edges = unsafe { array(edges, count, "edges") }?;
        Ok(route.with_fixed_edges(&memory::collected(edges.iter().map(|it| (it.from, it.to)))?)?)
    })
}

fn route(distances: Matrix) -> Checked<Model> {
    distances.refuse(f64::is_nan)?;
    Ok(Model::tsp(distances, &read_options())?)
}

/// Makes a new instance of `instance`, with the same labels.
fn derive(
    instance: Option<&er_instance>,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
    change: impl FnOnce(&Route) -> Checked<Route>,
) -> er_status {
    er_instance::derive(instance, out, Error::NotTsp, |model| {
        model.instance = change(&model.instance.to_route()?)?.into();
        Ok(())
    })
}
