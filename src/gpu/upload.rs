//! An instance on the device, which all threads of a run share.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use super::Fallback;
use super::device::{Device, Lease};
use super::fallback::Halt;
use super::plan::{Plan, Width};
use crate::interrupt::Interrupt;
use crate::memory;
use crate::problem::{Instance, Qap};

#[derive(Clone)]
pub(super) struct Upload {
    pub device: &'static Device,
    pub plan: Plan,
    pub matrices: wgpu::Buffer,
    /// No buffers are made for this run that would take the device beyond so many bytes.
    pub memory_limit: u64,
    /// The run's round trips.
    pub submissions: Arc<AtomicU64>,
    _lease: Arc<Lease>,
}

impl Upload {
    pub(super) fn new(
        device: &'static Device,
        instance: &Instance,
        memory_limit: impl FnOnce(&Plan) -> u64,
        submissions: Arc<AtomicU64>,
        interrupt: &Interrupt,
    ) -> Result<Self, Halt> {
        let plan = Plan::new(instance, &device.capacity)?;
        let memory_limit = memory_limit(&plan);
        let _lease = Arc::new(device.lease(plan.instance_bytes, memory_limit)?);
        // There is a staging copy too.
        memory::check(2 * plan.instance_bytes).map_err(|_| Fallback::OutOfMemory)?;
        let matrices = device.guard(|| {
            let matrices = device.handle.create_buffer(&wgpu::BufferDescriptor {
                label: None,
                size: plan.instance_bytes,
                usage: wgpu::BufferUsages::STORAGE,
                mapped_at_creation: true,
            });
            let view = matrices.get_mapped_range_mut(..).map_err(Fallback::failed)?;
            Writer { view, written: 0, plan: &plan, interrupt }.instance(instance)?;
            matrices.unmap();
            Ok::<_, Halt>(matrices)
        })?;
        Ok(Self { device, plan, matrices, memory_limit, submissions, _lease })
    }
}

struct Writer<'a> {
    view: wgpu::BufferViewMut,
    written: usize,
    plan: &'a Plan,
    interrupt: &'a Interrupt,
}

impl Writer<'_> {
    /// Writes the matrices that the problem's shader describes.
    fn instance(mut self, instance: &Instance) -> Result<(), Halt> {
        let n = self.plan.n as usize;
        match instance {
            Instance::Lop(lop) => self.rows(n, |f, e| lop.skew(f, e)),
            Instance::Graph(_) => Err(Fallback::Sparse.into()),
            Instance::Route(_) => Err(Fallback::Route.into()),
            Instance::Tsp(tsp) => self.rows(n, |a, b| tsp.between(a, b)),
            Instance::Qap(qap) => self.qap(qap),
        }
    }

    fn qap(&mut self, qap: &Qap) -> Result<(), Halt> {
        let n = qap.n();
        for (matrix, sign) in [(qap.a(), qap.sign()), (qap.b(), 1)] {
            self.rows(n, |i, j| matrix[i * n + j].wrapping_mul(sign))?;
            self.rows(n, |i, j| matrix[j * n + i].wrapping_mul(sign))?;
        }
        let is_pinned = |at| qap.pins().binary_search_by_key(&at, |pin| pin.0).is_ok();
        let mark = |side: usize, row| match side {
            0 if is_pinned(row) => 2,
            _ => (row >= qap.sizes()[side]).into(),
        };
        self.rows(2, mark)?;
        qap.linear().map_or(Ok(()), |linear| self.rows(n, |i, e| qap.sign() * linear[i * n + e]))
    }

    fn rows(&mut self, count: usize, entry: impl Fn(usize, usize) -> i64) -> Result<(), Halt> {
        let n = self.plan.n as usize;
        let mut row = Vec::new();
        for i in 0..count {
            if self.interrupt.poll_row(i, n) {
                return Err(Halt::Interrupted);
            }
            let entries = (0..n).map(|j| entry(i, j));
            row.clear();
            match self.plan.width {
                // A QAP's entry may wrap, like its products: the gains still come out right.
                Width::I32 => row.extend(entries.flat_map(|x| (x as i32).to_le_bytes())),
                Width::I64 => row.extend(entries.flat_map(i64::to_le_bytes)),
            }
            self.view.slice(self.written..self.written + row.len()).copy_from_slice(&row);
            self.written += row.len();
        }
        Ok(())
    }
}
