//! The buffers of one search, and the round trip of a job through them.
//!
//! Every buffer is made here, once. `Queue::write_buffer` would make a staging buffer for each
//! call, so jobs go through a mapped buffer of our own.

use std::sync::mpsc;

use bytemuck::{Pod, Zeroable};
use wgpu::{BufferUsages as Usage, MapMode};

use super::Fallback;
use super::device::LONGEST_WAIT;
use super::program::Load;
use super::upload::Upload;
use crate::memory;

/// The fixed part of the shaders' `Job`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Header {
    n: u32,
    stamp: u32,
    tiles: u32,
    changes: u32,
}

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

/// The shaders' `Answer`, whose `mark` is left with the low 32 bits of the gains.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Answer {
    pub second: Pair,
    pub mark: u32,
}

/// Stands for no element and no position.
pub(super) const ABSENT: u16 = u16::MAX;

pub(super) struct Workspace {
    pub upload: Upload,
    pub bindings: wgpu::BindGroup,
    /// Mapped between jobs.
    outbox: wgpu::Buffer,
    job: wgpu::Buffer,
    answers: wgpu::Buffer,
    inbox: wgpu::Buffer,
    stamp: u32,
    /// Whether changes have come in since the tables were rebuilt.
    is_behind: bool,
}

impl Workspace {
    pub(super) fn new(upload: Upload) -> Result<Self, Fallback> {
        let Upload { device, plan, program, .. } = upload;
        let job_bytes = memory::bytes_of::<Header>(1)
            + memory::bytes_of::<Change>(plan.most_changes)
            + memory::bytes_of::<Pair>(plan.most_neighbors);
        let answer_bytes = memory::bytes_of::<Answer>(plan.most_neighbors);
        let partial_bytes =
            (plan.width.bytes() + 8) * u64::from(plan.tiles) * plan.most_neighbors as u64;
        memory::check(plan.table_bytes).map_err(|_| Fallback::OutOfMemory)?;
        device.guard(|| {
            let job = device.buffer(job_bytes, Usage::STORAGE | Usage::COPY_DST);
            let order = device.buffer(8 * u64::from(plan.n), Usage::STORAGE);
            let tables = device.buffer(plan.table_bytes, Usage::STORAGE);
            let partials = device.buffer(partial_bytes, Usage::STORAGE);
            let answers = device.buffer(answer_bytes, Usage::STORAGE | Usage::COPY_SRC);
            let buffers = [&upload.matrices, &job, &order, &tables, &partials, &answers];
            let entries = (0..).zip(buffers).map(|(binding, buffer)| wgpu::BindGroupEntry {
                binding,
                resource: buffer.as_entire_binding(),
            });
            let bindings = device.handle.create_bind_group(&wgpu::BindGroupDescriptor {
                label: None,
                layout: &program.bindings,
                entries: &entries.collect::<Vec<_>>(),
            });
            let outbox = device.buffer(job_bytes, Usage::MAP_WRITE | Usage::COPY_SRC);
            let inbox = device.buffer(answer_bytes, Usage::MAP_READ | Usage::COPY_DST);
            Ok(Self { upload, bindings, outbox, job, answers, inbox, stamp: 0, is_behind: false })
        })
    }

    /// Makes the changes, and then replaces `answers` by those for `neighbors`.
    pub(super) fn run(
        &mut self,
        changes: &[Change],
        neighbors: &[Pair],
        answers: &mut Vec<Answer>,
    ) -> Result<(), Fallback> {
        // A large odd stride, so that an old stamp and some gain hardly add up to a new one.
        self.stamp = self.stamp.wrapping_add(0x9e37_79b9);
        self.upload.device.guard(|| {
            let submission = self.submit(changes, neighbors)?;
            self.wait(submission)?;
            let view = self.inbox.get_mapped_range(..).map_err(Fallback::failed)?;
            let unstamp =
                |answer: &Answer| Answer { mark: answer.mark.wrapping_sub(self.stamp), ..*answer };
            answers.clear();
            answers.extend(bytemuck::cast_slice(&view)[..neighbors.len()].iter().map(unstamp));
            drop(view);
            self.inbox.unmap();
            Ok(())
        })
    }

    fn submit(
        &mut self,
        changes: &[Change],
        neighbors: &[Pair],
    ) -> Result<wgpu::SubmissionIndex, Fallback> {
        let Upload { device, plan, program, .. } = &self.upload;
        let header =
            Header { n: plan.n, stamp: self.stamp, tiles: plan.tiles, changes: changes.len() as _ };
        let mut view = self.outbox.get_mapped_range_mut(..).map_err(Fallback::failed)?;
        let mut written = 0;
        for part in [
            bytemuck::bytes_of(&header),
            bytemuck::cast_slice(changes),
            bytemuck::cast_slice(neighbors),
        ] {
            view.slice(written..written + part.len()).copy_from_slice(part);
            written += part.len();
        }
        drop(view);
        self.outbox.unmap();

        let mut encoder = device.handle.create_command_encoder(&Default::default());
        encoder.copy_buffer_to_buffer(&self.outbox, 0, &self.job, 0, written as u64);
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_bind_group(0, &self.bindings, &[]);
        self.is_behind |= !changes.is_empty();
        let rebuilds = !neighbors.is_empty() && std::mem::take(&mut self.is_behind);
        let load = Load { changes: header.changes, rebuilds, neighbors: neighbors.len() as u32 };
        program.record(&mut pass, plan, load);
        drop(pass);
        let answer_bytes = memory::bytes_of::<Answer>(neighbors.len());
        encoder.copy_buffer_to_buffer(&self.answers, 0, &self.inbox, 0, answer_bytes);
        let submission = device.queue.submit([encoder.finish()]);
        submission.ok_or_else(|| Fallback::failed("a submission was refused"))
    }

    /// Waits until the job is done and both mailboxes are mapped.
    fn wait(&self, submission: wgpu::SubmissionIndex) -> Result<(), Fallback> {
        let device = self.upload.device;
        let (report, reports) = mpsc::channel();
        for (buffer, mode) in [(&self.outbox, MapMode::Write), (&self.inbox, MapMode::Read)] {
            let report = report.clone();
            buffer.map_async(mode, .., move |mapped| drop(report.send(mapped)));
        }
        device.wait_for(Some(submission))?;
        // Another thread's poll may have taken the callbacks, and not yet have called them.
        (0..2).try_for_each(|_| {
            let mapped = reports.recv_timeout(LONGEST_WAIT).map_err(|_| device.retire_as_hung())?;
            mapped.map_err(Fallback::failed)
        })
    }
}
