//! Rankings from arcs and ballots, and their answers in those terms.

use std::mem::MaybeUninit;

use super::arrays::{Entry, create};
use super::instance::er_instance;
use super::pointer::{array, array_start, buffer, fill, order, required};
use super::status::{Checked, boundary, er_status};
use crate::error::Error;
use crate::memory;
use crate::model::{Arcs, Direction, Model, Numbers};
use crate::problem::{Ballots, Graph, Instance, Problem};

/// An arc of a graph, or an entry of a LOP's matrix.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct er_arc {
    /// The vertex that it leaves: the row.
    pub from: usize,
    /// The vertex that it enters: the column.
    pub to: usize,
    /// Its weight, scaled like an objective.
    pub weight: i64,
}

/// A LOP from m arcs between the vertices 0 to n - 1, in O(n + m) memory. Arc k leads from `from[k]`
/// to `to[k]`, and weighs 1 if `weights` is NULL. The objective is the weight that points forward.
/// Parallel arcs add up, weights may be negative, and a loop never counts, of which a warning tells.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_graph_from_i32(
    n: usize,
    m: usize,
    from: *const usize,
    to: *const usize,
    weights: *const i32,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    // SAFETY: the header's contract.
    create(out, || unsafe { graph(n, m, from, to, weights) })
}

/// As er_graph_from_i32(), from 64-bit weights.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_graph_from_i64(
    n: usize,
    m: usize,
    from: *const usize,
    to: *const usize,
    weights: *const i64,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    // SAFETY: the header's contract.
    create(out, || unsafe { graph(n, m, from, to, weights) })
}

/// As er_graph_from_i32(), from real weights, which are scaled: see er_instance_info.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_graph_from_f64(
    n: usize,
    m: usize,
    from: *const usize,
    to: *const usize,
    weights: *const f64,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    // SAFETY: the header's contract.
    create(out, || unsafe { graph(n, m, from, to, weights) })
}

/// The LOP whose best order is the Kemeny ranking of `count` rankings of the candidates 0 to n - 1.
///
/// `candidates` holds the rankings one after the other, each best first, and ranking k has
/// `lengths[k]` entries and `voters[k]` voters. An entry whose `is_tied` is not 0 ties with the one
/// before it. With NULL, each ranking has all n candidates, one voter, or no ties. A voter counts
/// for a pair only when they rank both, and not as a tie.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_lop_from_rankings(
    n: usize,
    count: usize,
    candidates: *const usize,
    lengths: *const usize,
    voters: *const u64,
    is_tied: *const u8,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    create(out, || {
        let mut ballots = Ballots::new(n)?;
        // SAFETY: the header's contract.
        let (lengths, voters) =
            unsafe { (optional(lengths, count, "lengths")?, optional(voters, count, "voters")?) };
        let sum = |lengths: &[usize]| lengths.iter().copied().fold(0, usize::saturating_add);
        let total = lengths.map_or(count.saturating_mul(n), sum);
        // SAFETY: likewise.
        let (candidates, is_tied) = unsafe {
            (array(candidates, total, "candidates")?, optional(is_tied, total, "is_tied")?)
        };
        let (mut begin, mut starts) = (0, Vec::new());
        for ballot in 0..count {
            let end = begin + lengths.map_or(n, |lengths| lengths[ballot]);
            let is_start =
                |&at: &usize| at == begin || at == end || is_tied.is_none_or(|it| it[at] == 0);
            starts.clear();
            memory::reserve(&mut starts, end - begin + 1)?;
            starts.extend((begin..=end).filter(is_start));
            let groups = starts.windows(2).map(|ends| &candidates[ends[0]..ends[1]]);
            ballots.add_groups(voters.map_or(1, |voters| voters[ballot]), groups)?;
            begin = end;
        }
        Ok(ballots.into_instance()?.into())
    })
}

/// For a LOP, the weight that an order with this objective goes against: that of a feedback arc set,
/// or the Kemeny distance.
#[unsafe(no_mangle)]
pub extern "C" fn er_instance_against(
    instance: Option<&er_instance>,
    objective: i64,
    out: Option<&mut MaybeUninit<i64>>,
) -> er_status {
    boundary(|| fill(out, || Ok(built_in(instance)?.against(objective).ok_or(Error::NoArcs)?)))
}

/// For a LOP, the arcs that point backward in a permutation: sorted, with parallel ones added up.
/// Without them, a graph has no cycles but its loops. Writes their number to `count`, and as many as
/// there is room for to `out`. So a `capacity` of 0 asks for the number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_instance_backward_arcs(
    instance: Option<&er_instance>,
    permutation: *const usize,
    n: usize,
    out: *mut er_arc,
    capacity: usize,
    count: Option<&mut MaybeUninit<usize>>,
) -> er_status {
    boundary(|| {
        let (instance, count) = (built_in(instance)?, required(count, "count")?);
        array_start(out, capacity, "out")?;
        // SAFETY: the header's contract.
        let arcs = instance.backward_arcs(unsafe { order(permutation, n, instance.size()) }?)?;
        // SAFETY: likewise.
        let out = unsafe { buffer(out, capacity.min(arcs.len())) }?;
        for (out, &(from, to, weight)) in out.iter_mut().zip(&arcs) {
            *out = er_arc { from, to, weight };
        }
        count.write(arcs.len());
        Ok(())
    })
}

fn built_in(instance: Option<&er_instance>) -> Checked<Instance> {
    Ok(required(instance, "instance")?.problem().as_instance().ok_or(Error::NoArcs)?)
}

/// # Safety
/// As for [`array`].
unsafe fn optional<'a, T>(start: *const T, len: usize, name: &str) -> Checked<Option<&'a [T]>> {
    // SAFETY: the caller's promise.
    (!start.is_null()).then(|| unsafe { array(start, len, name) }).transpose()
}

/// # Safety
/// As for [`array`], with `m` items each.
unsafe fn graph<T: Entry>(
    n: usize,
    m: usize,
    from: *const usize,
    to: *const usize,
    weights: *const T,
) -> Checked<Model> {
    if m > Graph::MAX_ARCS {
        return Err(Error::TooManyArcs { limit: Graph::MAX_ARCS }.into());
    }
    // SAFETY: the caller's promise.
    let (from, to, weights) =
        unsafe { (array(from, m, "from")?, array(to, m, "to")?, optional(weights, m, "weights")?) };
    let ones = || memory::collected(std::iter::repeat_n(1_i64, m)).map(Numbers::from);
    let ends = from.iter().zip(to).map(|(&from, &to)| [from, to]);
    Ok(Model::graph(Arcs::new(
        n,
        ends,
        weights.map_or_else(ones, T::numbers)?,
        Direction::Directed,
    )?)?)
}
