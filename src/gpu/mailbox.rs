//! The round trip of a job to the device and back.
//!
//! `Queue::write_buffer` would make a staging buffer for each call, so jobs go through a mapped buffer
//! of our own.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc;

use wgpu::{BufferUsages as Usage, MapMode};

use super::Fallback;
use super::device::{Device, LONGEST_WAIT};
use super::upload::Upload;

/// The fixed part of the shaders' `Job`: n, the stamp, the tiles and the count.
type Header = [u32; 4];

pub(super) struct Mailbox {
    /// What the shaders read.
    pub job: wgpu::Buffer,
    /// The staging buffer for jobs. It stays mapped between them.
    outbox: wgpu::Buffer,
    inbox: wgpu::Buffer,
    /// A number that identifies the last job, so that a stale answer is noticed.
    pub stamp: u32,
}

impl Mailbox {
    /// The memory that a mailbox takes for so many bytes of a job's `words` and of its `results`.
    pub(super) fn bytes(words: u64, results: u64) -> u64 {
        2 * (size_of::<Header>() as u64 + words) + results
    }

    pub(super) fn new(device: &Device, words: u64, results: u64) -> Self {
        let job_bytes = size_of::<Header>() as u64 + words;
        Self {
            job: device.buffer(job_bytes, Usage::STORAGE | Usage::COPY_DST),
            outbox: device.buffer(job_bytes, Usage::MAP_WRITE | Usage::COPY_SRC),
            inbox: device.buffer(results, Usage::MAP_READ | Usage::COPY_DST),
            stamp: 0,
        }
    }

    /// Sends a job with `count` and `words`, and runs what `record` adds. Then `read` gets so many
    /// bytes of each of `results`, one after the other.
    pub(super) fn round_trip(
        &mut self,
        upload: &Upload,
        (count, words): (usize, &[&[u8]]),
        record: impl FnOnce(&mut wgpu::CommandEncoder),
        results: &[(&wgpu::Buffer, u64)],
        read: impl FnOnce(&[u8]),
    ) -> Result<(), Fallback> {
        // A large odd stride, so that an old stamp and some gain hardly add up to a new one.
        self.stamp = self.stamp.wrapping_add(0x9e37_79b9);
        let Upload { device, plan, submissions, .. } = upload;
        let header: Header = [plan.n, self.stamp, plan.tiles, count as u32];
        device.guard(|| {
            let mut view = self.outbox.get_mapped_range_mut(..).map_err(Fallback::failed)?;
            let mut written = 0;
            for part in [bytemuck::bytes_of(&header)].iter().chain(words) {
                view.slice(written..written + part.len()).copy_from_slice(part);
                written += part.len();
            }
            drop(view);
            self.outbox.unmap();

            let mut encoder = device.handle.create_command_encoder(&Default::default());
            encoder.copy_buffer_to_buffer(&self.outbox, 0, &self.job, 0, written as u64);
            record(&mut encoder);
            let mut copied = 0;
            for &(buffer, bytes) in results {
                encoder.copy_buffer_to_buffer(buffer, 0, &self.inbox, copied, bytes);
                copied += bytes;
            }
            let submission = device.queue.submit([encoder.finish()]);
            submissions.fetch_add(1, Relaxed);
            let submission = submission.ok_or_else(|| Fallback::failed("a submission was refused"));
            self.wait(device, submission?)?;

            read(&self.inbox.get_mapped_range(..).map_err(Fallback::failed)?[..copied as usize]);
            self.inbox.unmap();
            Ok(())
        })
    }

    /// Waits until the job is done and both boxes are mapped.
    fn wait(&self, device: &Device, submission: wgpu::SubmissionIndex) -> Result<(), Fallback> {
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
