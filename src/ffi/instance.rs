//! The instance handle: a built-in problem with its labels, or a custom objective.

use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;
use std::ptr;

use super::enums::{decode, er_operator, er_problem, er_sense};
use super::lent::Lent;
use super::pointer::{UserData, fill, order, required};
use super::status::{Checked, Fault, boundary, er_status};
use crate::error::{Error, Result};
use crate::model::Model;
use crate::problem::{Custom, Kind, Neighborhood, Operator, Problem, Scale};
use crate::simd::Backend;

/// A problem with its data. It never changes, so any number of threads may share it.
pub struct er_instance {
    source: Source,
    info: Lent<er_instance_info>,
}

enum Source {
    BuiltIn(Model),
    Callback(Custom<BoxedObjective>, Objective),
}

type BoxedObjective = Box<dyn Fn(&[usize]) -> i64 + Sync>;

/// The facts of an instance. The instance owns this struct and all that it points to.
#[repr(C)]
pub struct er_instance_info {
    /// The number of elements.
    pub n: usize,
    /// Never ER_PROBLEM_AUTO.
    pub problem: er_problem,
    /// Which way is better.
    pub sense: er_sense,
    /// What the moves of its states do.
    pub move_operator: er_operator,
    /// The scale: objectives and gains are 10^decimals times those in your units. 0 for integers.
    pub decimals: u32,
    /// Whether every weight kept all of its digits when it was scaled.
    pub is_exact: bool,
    /// The name that its file gave it, or NULL.
    pub name: *const c_char,
    /// The n labels of the elements, or NULL: `labels[s[i]]` stands at position i. For the QAP they
    /// are those of the second matrix.
    pub labels: *const *const c_char,
    /// The n labels of the positions, or NULL. Only the QAP has them, from its first matrix.
    pub position_labels: *const *const c_char,
    /// What was doubtful about its file or its arrays. Show these to your user.
    pub warnings: *const *const c_char,
    /// The number of warnings.
    pub warning_count: usize,
    /// The positions and the elements that are not empty: the sizes of a QAP's two matrices, and n
    /// for any other problem. The label of an empty one is "".
    pub sizes: [usize; 2],
    /// How its file was understood, in one line for your user, or NULL if it had none.
    pub read_as: *const c_char,
}

/// The objective of a permutation of n elements. The same permutation must always give the same
/// value. The array is valid only during the call.
pub type er_objective_fn = Option<
    unsafe extern "C" fn(permutation: *const usize, n: usize, user_data: *mut c_void) -> i64,
>;

#[derive(Clone, Copy)]
struct Objective {
    function: unsafe extern "C" fn(*const usize, usize, *mut c_void) -> i64,
    operator: Operator,
    user_data: UserData,
}

impl Objective {
    fn call(self, order: &[usize]) -> i64 {
        // SAFETY: the caller of `er_instance_from_callback` vouched for the function and its data.
        unsafe { (self.function)(order.as_ptr(), order.len(), self.user_data.0) }
    }
}

impl er_instance {
    pub(super) fn built_in(loaded: Model) -> Checked<Box<Self>> {
        let (problem, operator) = match loaded.instance.kind() {
            Kind::Lop => (er_problem::ER_PROBLEM_LOP, Operator::Insert),
            Kind::Tsp if loaded.has_reversals() => (er_problem::ER_PROBLEM_TSP, Operator::Reversal),
            Kind::Tsp => (er_problem::ER_PROBLEM_TSP, Operator::TwoOpt),
            Kind::Qap => (er_problem::ER_PROBLEM_QAP, Operator::Swap),
        };
        let info = Lent::new(|store| {
            Ok(er_instance_info {
                problem,
                decimals: loaded.instance.scale().decimals(),
                is_exact: loaded.instance.scale().is_exact(),
                name: store.text(loaded.name.as_deref()),
                labels: store.texts(loaded.labels.as_deref().unwrap_or(&[]))?,
                position_labels: store.texts(loaded.position_labels.as_deref().unwrap_or(&[]))?,
                warnings: store.texts(&loaded.warnings)?,
                warning_count: loaded.warnings.len(),
                read_as: store.text(loaded.read_as.as_deref()),
                ..bare_info(&loaded.instance, operator)
            })
        })?;
        Ok(Box::new(Self { source: Source::BuiltIn(loaded), info }))
    }

    /// Makes a new instance of `instance`, with the same labels. A custom one is `unfit`.
    pub(super) fn derive(
        instance: Option<&Self>,
        out: Option<&mut MaybeUninit<Box<Self>>>,
        unfit: Error,
        change: impl FnOnce(&mut Model) -> Checked,
    ) -> er_status {
        boundary(|| {
            let mut model = required(instance, "instance")?.model().ok_or(unfit)?.clone();
            fill(out, || change(&mut model).and_then(|()| Self::built_in(model)))
        })
    }

    pub(super) fn problem(&self) -> &dyn Problem {
        match &self.source {
            Source::BuiltIn(loaded) => &loaded.instance,
            Source::Callback(custom, _) => custom,
        }
    }

    pub(super) fn model(&self) -> Option<&Model> {
        if let Source::BuiltIn(model) = &self.source { Some(model) } else { None }
    }

    /// What the readers and writers of solutions need.
    pub(super) fn loaded(&self) -> Checked<&Model> {
        self.model().ok_or_else(|| Fault::invalid("a custom problem has no solution files"))
    }

    pub(super) fn scale(&self) -> Scale {
        self.model().map_or(Scale::ONE, |model| model.instance.scale())
    }

    /// A state on the CPU that borrows nothing from this handle.
    pub(super) fn state(&self, backend: Backend) -> Result<Box<dyn Neighborhood>> {
        match self.source {
            Source::BuiltIn(ref loaded) => loaded.state(backend),
            Source::Callback(ref custom, objective) => {
                let call = move |order: &[usize]| objective.call(order);
                Custom::new(custom.size(), custom.sense(), objective.operator, call)?.into_state()
            }
        }
    }
}

/// The facts of a custom problem, which has no scale and no file.
fn bare_info(problem: &dyn Problem, operator: Operator) -> er_instance_info {
    er_instance_info {
        n: problem.size(),
        problem: er_problem::ER_PROBLEM_CUSTOM,
        sense: problem.sense().into(),
        move_operator: operator.into(),
        decimals: 0,
        is_exact: true,
        name: ptr::null(),
        labels: ptr::null(),
        position_labels: ptr::null(),
        warnings: ptr::null(),
        warning_count: 0,
        read_as: ptr::null(),
        sizes: problem.as_instance().map_or([problem.size(); 2], |it| it.sizes()),
    }
}

/// A problem of your own, given by its objective and a kind of move. Each move costs one call.
///
/// `user_data` must stay valid as long as the instance or any state made from it. `objective` runs
/// on the thread that uses the instance, and on several at once in a run with more than one thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_instance_from_callback(
    n: usize,
    sense: MaybeUninit<er_sense>,
    move_operator: MaybeUninit<er_operator>,
    objective: er_objective_fn,
    user_data: *mut c_void,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    boundary(|| {
        let (function, operator) = (required(objective, "objective")?, decode(move_operator)?);
        let objective = Objective { function, operator, user_data: UserData(user_data) };
        let call: BoxedObjective = Box::new(move |order| objective.call(order));
        let custom = Custom::new(n, decode(sense)?, operator, call)?;
        let info = Lent::new(|_| Ok(bare_info(&custom, operator)))?;
        fill(out, || {
            Ok(Box::new(er_instance { source: Source::Callback(custom, objective), info }))
        })
    })
}

/// The size, problem, scale, labels and warnings of an instance, valid until it is freed.
#[unsafe(no_mangle)]
pub extern "C" fn er_instance_get_info(
    instance: Option<&er_instance>,
    out: Option<&mut MaybeUninit<*const er_instance_info>>,
) -> er_status {
    boundary(|| fill(out, || Ok(&raw const required(instance, "instance")?.info.view)))
}

/// The objective of a permutation, from its definition.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_instance_evaluate(
    instance: Option<&er_instance>,
    permutation: *const usize,
    n: usize,
    out: Option<&mut MaybeUninit<i64>>,
) -> er_status {
    boundary(|| {
        let problem = required(instance, "instance")?.problem();
        // SAFETY: the header's contract.
        let permutation = unsafe { order(permutation, n, problem.size()) }?;
        fill(out, || Ok(problem.evaluate(permutation)?))
    })
}

/// An objective or a gain of this instance in your own units.
#[unsafe(no_mangle)]
pub extern "C" fn er_instance_to_real(
    instance: Option<&er_instance>,
    value: i64,
    out: Option<&mut MaybeUninit<f64>>,
) -> er_status {
    boundary(|| fill(out, || Ok(required(instance, "instance")?.scale().to_real(value))))
}

/// Frees an instance. States made from it live on.
#[unsafe(no_mangle)]
pub extern "C" fn er_instance_free(instance: Option<Box<er_instance>>) {
    drop(instance);
}
