//! A batch of whole starts of the QAP on the device. `shaders/starts.wgsl` tells how they run.
//!
//! The host gives each start a slot, and adds up its tallies. It never follows a start's moves,
//! which would cost a good part of making them. It checks each result instead, and now and then a
//! start under way.

use bytemuck::{Pod, Zeroable, cast_slice};
use wgpu::BufferUsages as Usage;

use super::device::Lease;
use super::fallback::Halt;
use super::mailbox::Mailbox;
use super::plan::{LANES, Pace};
use super::program::{Program, Stage, Task};
use super::upload::Upload;
use super::{Fallback, Service};
use crate::interrupt::Interrupt;
use crate::memory::bytes_of;
use crate::problem::{Problem, Qap, Rules, Work};

/// The largest n. Each `decide` loops about n² / 20 times, and llvmpipe stops at 65,535.
const LARGEST_SIZE: usize = 1000;

/// The pairs of moves from which one reach fills a device, and would crawl in a single workgroup.
const LONGEST_REACH: u64 = 1 << 30;

/// The most starts in flight. More would only put off the first results.
const MOST_SLOTS: u64 = 1024;

/// The jobs between two checks of a start that is under way. Wrong tables could keep it going forever.
const AUDIT_PERIOD: u32 = 64;

/// These constants must agree with those of the shader.
const MOST_JUMPS: usize = 8;
const START_BYTES: u64 = 4 * (6 + 3 * 8);
const SETTINGS: usize = 5;
const PLACING: u32 = 1;
const DONE: u32 = 4;

/// The shader's `Tally`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Tally {
    stamp: u32,
    phase: u32,
    checksum: u32,
    steps: u32,
    local_optima: u32,
    consecutive_optima: u32,
    neighbors: u32,
    jumps: u32,
    jump_ranks: [u32; MOST_JUMPS],
}

/// How each start searches. Reach goes best first, and never sideways.
#[derive(Clone, Copy)]
pub(crate) struct Method {
    pub neighbors: usize,
    pub descends_to_first: bool,
    pub jumps_to_first: bool,
}

/// A start, with its work so far.
#[derive(Default)]
pub(crate) struct DeviceStart {
    pub number: u64,
    pub order: Vec<usize>,
    pub objective: i64,
    pub evaluations: u64,
    pub steps: u64,
    pub local_optima: u64,
    pub consecutive_optima: u64,
    pub jump_ranks: Vec<usize>,
    jobs: u32,
    /// The steps and jumps that it had made when its objective was last checked.
    checked_at: Option<u64>,
}

pub(crate) struct Batch {
    pub(super) qap: Qap,
    upload: Upload,
    program: &'static Program,
    pub(super) bindings: wgpu::BindGroup,
    mailbox: Mailbox,
    order: wgpu::Buffer,
    tallies: wgpu::Buffer,
    slots: Vec<Option<DeviceStart>>,
    /// The slot and the permutation of each start that the next job admits.
    admissions: Vec<u32>,
    /// The tallies and then the permutations after the last job.
    results: Vec<u32>,
    /// The evaluations of all scans so far, finished starts or not.
    pub(crate) scanned: u64,
    _lease: Lease,
}

impl Batch {
    /// Whether starts of `qap` that reach to so many `neighbors` are best made whole.
    pub(crate) fn suits(qap: &Qap, neighbors: usize) -> bool {
        let n = qap.n();
        let is_reduced = qap.pins().is_empty() && qap.sizes()[1] == n;
        is_reduced && n <= LARGEST_SIZE && (neighbors as u64 * (n * n) as u64) < LONGEST_REACH
    }

    /// What a start is charged up to the end of its first scan.
    pub(crate) fn least_charge(qap: &Qap) -> u64 {
        qap.charge(Work::Start).max(1) + qap.charge(Work::FirstScan)
    }

    /// What a start is charged beyond a plain scan for each of its scans and neighbors.
    pub(crate) fn set_up_charge(qap: &Qap) -> i64 {
        Self::least_charge(qap) as i64 - qap.charge(Work::Scan) as i64
    }

    /// A batch for at most so many `starts`. `None` if the run is over or the GPU has failed.
    pub(crate) fn open(
        service: &Service,
        qap: &Qap,
        starts: u64,
        stop: &Interrupt,
    ) -> Option<Self> {
        match service.build_on_device(stop, |upload| Self::new(upload, qap, starts)) {
            Err(Halt::Failed(reason)) => {
                service.note_failure(reason);
                None
            }
            made => made.ok(),
        }
    }

    fn new(upload: Upload, qap: &Qap, starts: u64) -> Result<Self, Fallback> {
        let Upload { device, plan, memory_limit, .. } = upload;
        let (program, n) = (device.program(Task::Starts, plan.width)?, u64::from(plan.n));
        // For each slot: its part of a job, and of the buffers from the permutations to the tallies.
        let (words, sizes) =
            (4 * (n + 1), [4 * n, plan.table_bytes, START_BYTES, bytes_of::<Tally>(1)]);
        let boxes =
            |slots| (bytes_of::<u32>(SETTINGS) + slots * words, slots * (sizes[0] + sizes[3]));
        let bytes = |slots| {
            Mailbox::bytes(boxes(slots).0, boxes(slots).1) + slots * sizes.iter().sum::<u64>()
        };

        let capacity = &device.capacity;
        let wanted = turns_in_all(&capacity.pace, n) / most_turns(n);
        let fitting =
            (device.room(memory_limit) / bytes(1)).min(capacity.largest_buffer / sizes[1]);
        let slots =
            wanted.clamp(capacity.pace.fewest_slots, MOST_SLOTS).min(starts).min(fitting).max(1);
        let _lease = device.lease(bytes(slots), memory_limit)?;
        device.guard(|| {
            let mailbox = Mailbox::new(device, boxes(slots).0, boxes(slots).1);
            let usage = Usage::STORAGE | Usage::COPY_SRC | Usage::COPY_DST;
            let [order, tables, starts, tallies] = sizes.map(|it| device.buffer(slots * it, usage));
            let buffers = [&upload.matrices, &mailbox.job, &order, &tables, &starts, &tallies];
            Ok(Self {
                qap: qap.clone(),
                bindings: program.bind(&device.handle, buffers),
                upload,
                program,
                mailbox,
                order,
                tallies,
                slots: (0..slots).map(|_| None).collect(),
                admissions: Vec::new(),
                results: Vec::new(),
                scanned: 0,
                _lease,
            })
        })
    }

    /// The numbers of the starts that are in its slots.
    pub(crate) fn in_flight(&self) -> impl Iterator<Item = u64> {
        self.slots.iter().flatten().map(|start| start.number)
    }

    pub(crate) fn free_slots(&self) -> usize {
        self.slots.len() - self.in_flight().count()
    }

    /// Gives the free slots to `starts`, each a number and a permutation.
    pub(crate) fn admit(&mut self, starts: impl Iterator<Item = (u64, Vec<usize>)>) {
        let free = (0..).zip(&mut self.slots).filter(|(_, start)| start.is_none());
        for ((slot, start), (number, order)) in free.zip(starts) {
            self.admissions.push(slot);
            self.admissions.extend(order.iter().map(|&element| element as u32));
            *start = Some(DeviceStart { number, order, ..DeviceStart::default() });
        }
    }

    /// Makes one round trip, and returns the starts that have ended in it. After a failure, all are
    /// still in flight.
    pub(crate) fn advance(&mut self, method: Method) -> Result<Vec<DeviceStart>, Fallback> {
        let used = self.slots.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        self.run_job(used, method)?;
        let (tallies, orders) = self.results.split_at(used * size_of::<Tally>() / 4);
        let tallies: &[Tally] = cast_slice(tallies);
        let results = tallies.iter().zip(orders.chunks(self.qap.n()));
        for (slot, (tally, order)) in self.slots.iter_mut().zip(results) {
            let Some(start) = slot else { continue };
            let is_sound = tally.stamp == self.mailbox.stamp && tally.jumps as usize <= MOST_JUMPS;
            is_sound.then_some(()).ok_or(Fallback::WrongAnswer)?;
            self.scanned += start.add(tally, self.qap.charge(Work::Scan));
            if tally.phase == DONE || tally.phase != PLACING && start.jobs % AUDIT_PERIOD == 0 {
                start.check(&self.qap, order, tally.checksum).ok_or(Fallback::WrongAnswer)?;
            }
        }
        let set_up = Self::set_up_charge(&self.qap);
        let ended = self.slots.iter_mut().zip(tallies).filter(|(_, tally)| tally.phase == DONE);
        let mut ended = Vec::from_iter(ended.filter_map(|(slot, _)| slot.take()));
        ended
            .iter_mut()
            .for_each(|it| it.evaluations = it.evaluations.saturating_add_signed(set_up));
        Ok(ended)
    }

    /// Runs the first `used` slots for as many turns as one submission may have.
    fn run_job(&mut self, used: usize, method: Method) -> Result<(), Fallback> {
        let Upload { device, plan, .. } = &self.upload;
        let (n, busy) = (u64::from(plan.n), self.in_flight().count().max(1) as u64);
        let turns = turns_in_all(&device.capacity.pace, n) / busy;
        let settings: [u32; SETTINGS] = [
            used as u32,
            self.qap.rows() as u32,
            method.neighbors.min(u32::MAX as usize) as u32,
            method.descends_to_first.into(),
            method.jumps_to_first.into(),
        ];
        let admitted = self.admissions.len() / (n as usize + 1);
        let record = |encoder: &mut wgpu::CommandEncoder| {
            encoder.clear_buffer(&self.tallies, 0, None);
            let pass = &mut encoder.begin_compute_pass(&Default::default());
            pass.set_bind_group(0, &self.bindings, &[]);
            self.program.record(pass, plan, Stage::Admit, admitted);
            for _ in 0..turns.clamp(1, most_turns(n)) {
                self.program.record(pass, plan, Stage::Turn, used);
            }
            self.program.record(pass, plan, Stage::Answer, used);
        };
        self.results.clear();
        self.mailbox.round_trip(
            &self.upload,
            (admitted, &[cast_slice(&settings), cast_slice(&self.admissions)]),
            record,
            &[(&self.tallies, bytes_of::<Tally>(used)), (&self.order, 4 * n * used as u64)],
            |results| self.results.extend_from_slice(cast_slice(results)),
        )?;
        self.admissions.clear();
        Ok(())
    }
}

/// The turns of all slots in one job. Each has a workgroup to pay for, however small n is.
fn turns_in_all(pace: &Pace, n: u64) -> u64 {
    pace.turn_entries / n.max(LANES.into()).pow(2)
}

/// The most turns of a job. A start takes about 2n, and its slot then idles until the job ends.
fn most_turns(n: u64) -> u64 {
    n / 2 + 16
}

impl DeviceStart {
    /// Returns the evaluations that `tally` adds, at so many for a scan or a neighbor.
    fn add(&mut self, tally: &Tally, scan: u64) -> u64 {
        let [steps, local_optima, consecutive_optima, neighbors] =
            [tally.steps, tally.local_optima, tally.consecutive_optima, tally.neighbors]
                .map(u64::from);
        let evaluations = (steps + local_optima + neighbors) * scan;
        self.evaluations += evaluations;
        self.steps += steps;
        self.local_optima += local_optima;
        self.consecutive_optima += consecutive_optima;
        self.jump_ranks
            .extend(tally.jump_ranks[..tally.jumps as usize].iter().map(|&it| it as usize));
        self.jobs = self.jobs.wrapping_add(1);
        evaluations
    }

    /// Moves to `order`. `None` unless that is a permutation whose objective the device's tables agree
    /// on, and which the moves since the last check have improved.
    fn check(&mut self, qap: &Qap, order: &[u32], checksum: u32) -> Option<()> {
        self.order.iter_mut().zip(order).for_each(|(own, &element)| *own = element as usize);
        let (objective, moves) =
            (qap.evaluate(&self.order).ok()?, self.steps + self.jump_ranks.len() as u64);
        let gain = qap.sense().gain(std::mem::replace(&mut self.objective, objective), objective);
        let has_improved =
            self.checked_at.replace(moves).is_none_or(|then| gain >= (moves - then) as i64);
        (has_improved && checksum == (2 * qap.sign() * objective) as u32).then_some(())
    }
}
