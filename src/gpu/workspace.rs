//! The buffers of one search for second moves. Every one is made here, once.

use bytemuck::{Pod, Zeroable, cast_slice};
use wgpu::BufferUsages as Usage;

use super::Fallback;
use super::device::Lease;
use super::mailbox::Mailbox;
use super::plan::Plan;
use super::program::{Program, Stage, Task};
use super::upload::Upload;
use crate::memory::bytes_of;

/// A position whose element has changed.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Change {
    pub position: u32,
    pub after: u16,
    pub before: u16,
}

/// The positions of a move, which the shaders see as one word.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Pair {
    pub j: u16,
    pub i: u16,
}

/// The shaders' `Answer`, whose `checksum` is left with the low 32 bits of the gains.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Answer {
    pub second: Pair,
    pub checksum: u32,
}

/// Stands for no element and no position.
pub(super) const ABSENT: u16 = u16::MAX;

pub(super) struct Workspace {
    pub upload: Upload,
    pub bindings: wgpu::BindGroup,
    program: &'static Program,
    mailbox: Mailbox,
    answers: wgpu::Buffer,
    /// Whether changes have come in since the tables were rebuilt.
    is_behind: bool,
    _lease: Lease,
}

impl Workspace {
    /// The bytes of a job's words, and of the buffers from the permutation to the answers.
    fn sizes(plan: &Plan) -> (u64, [u64; 4]) {
        let (changes, neighbors) = (plan.most_changes, plan.most_neighbors);
        let partials = (plan.width.bytes() + 8) * u64::from(plan.tiles) * neighbors as u64;
        (
            bytes_of::<Change>(changes) + bytes_of::<Pair>(neighbors),
            [8 * u64::from(plan.n), plan.table_bytes, partials, bytes_of::<Answer>(neighbors)],
        )
    }

    pub(super) fn bytes(plan: &Plan) -> u64 {
        let (words, buffers) = Self::sizes(plan);
        Mailbox::bytes(words, buffers[3]) + buffers.iter().sum::<u64>()
    }

    pub(super) fn new(upload: Upload) -> Result<Self, Fallback> {
        let Upload { device, plan, .. } = upload;
        let program = device.program(Task::Seconds(plan.kind), plan.width)?;
        let _lease = device.lease(Self::bytes(&plan), upload.memory_limit)?;
        let (words, sizes) = Self::sizes(&plan);
        device.guard(|| {
            let mailbox = Mailbox::new(device, words, sizes[3]);
            let [order, tables, partials, answers] =
                sizes.map(|bytes| device.buffer(bytes, Usage::STORAGE | Usage::COPY_SRC));
            let buffers = [&upload.matrices, &mailbox.job, &order, &tables, &partials, &answers];
            let bindings = program.bind(&device.handle, buffers);
            Ok(Self { upload, bindings, program, mailbox, answers, is_behind: false, _lease })
        })
    }

    /// Makes the changes, and then replaces `answers` by those for `neighbors`.
    pub(super) fn run(
        &mut self,
        changes: &[Change],
        neighbors: &[Pair],
        answers: &mut Vec<Answer>,
    ) -> Result<(), Fallback> {
        self.is_behind |= !changes.is_empty();
        let rebuilds = !neighbors.is_empty() && std::mem::take(&mut self.is_behind);
        let record = |encoder: &mut wgpu::CommandEncoder| {
            let (pass, plan) =
                (&mut encoder.begin_compute_pass(&Default::default()), self.upload.plan);
            pass.set_bind_group(0, &self.bindings, &[]);
            self.program.record(pass, &plan, Stage::Admit, changes.len());
            self.program.record(pass, &plan, Stage::Rebuild, rebuilds.into());
            self.program.record(pass, &plan, Stage::Answer, neighbors.len());
        };
        answers.clear();
        self.mailbox.round_trip(
            &self.upload,
            (changes.len(), &[cast_slice(changes), cast_slice(neighbors)]),
            record,
            &[(&self.answers, bytes_of::<Answer>(neighbors.len()))],
            |results| answers.extend_from_slice(cast_slice(results)),
        )?;
        let stamp = self.mailbox.stamp;
        answers.iter_mut().for_each(|it| it.checksum = it.checksum.wrapping_sub(stamp));
        Ok(())
    }
}
