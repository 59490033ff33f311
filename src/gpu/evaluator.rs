//! Second moves from the shaders: cut into jobs on the way out, and checked on the way back.

use super::Fallback;
use super::fallback::Halt;
use super::upload::Upload;
use super::workspace::{ABSENT, Answer, Change, Pair, Workspace};
use crate::interrupt::Interrupt;
use crate::problem::{Instance, Move, Neighborhood};

pub(super) struct Evaluator {
    pub workspace: Workspace,
    instance: Instance,
    /// The permutation that the device holds.
    held: Vec<u16>,
    changes: Vec<Change>,
    pairs: Vec<Pair>,
    answers: Vec<Answer>,
    /// The neighbor of a winning move, while that is checked.
    neighbor: Vec<usize>,
}

impl Evaluator {
    pub(super) fn new(upload: Upload, instance: &Instance) -> Result<Self, Fallback> {
        let plan = upload.plan;
        Ok(Self {
            workspace: Workspace::new(upload)?,
            instance: instance.clone(),
            held: vec![ABSENT; plan.n as usize],
            changes: Vec::with_capacity(plan.most_changes),
            pairs: Vec::with_capacity(plan.most_neighbors),
            answers: Vec::with_capacity(plan.most_neighbors),
            neighbor: vec![0; plan.n as usize],
        })
    }

    /// Hands `take` the best second move of each neighbor of `cpu` in turn, for as long as it
    /// returns true. The neighbors are valid moves.
    pub(super) fn evaluate(
        &mut self,
        cpu: &mut dyn Neighborhood,
        neighbors: &[Move],
        interrupt: &Interrupt,
        mut take: impl FnMut(Option<Move>) -> bool,
    ) -> Result<(), Halt> {
        for batch in neighbors.chunks(self.workspace.upload.plan.most_neighbors) {
            self.ask(cpu.permutation(), batch, interrupt)?;
            for (index, first) in batch.iter().enumerate() {
                let second = self.checked(cpu, first, self.answers[index]);
                if !take(second.ok_or(Fallback::WrongAnswer)?) {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    /// Fetches the answers for `batch`. The changes since the last call travel with it, but for
    /// those that are too much work for one job.
    fn ask(&mut self, order: &[usize], batch: &[Move], interrupt: &Interrupt) -> Result<(), Halt> {
        self.pairs.clear();
        self.pairs.extend(batch.iter().map(|first| Pair { i: first.i as u16, j: first.j as u16 }));
        while !interrupt.poll() {
            let mut changes = (0..)
                .zip(self.held.iter().zip(order))
                .map(|(position, (&before, &after))| Change { position, before, after: after as _ })
                .filter(|change| change.before != change.after);
            self.changes.clear();
            self.changes.extend(changes.by_ref().take(self.workspace.upload.plan.most_changes));
            let is_last = changes.next().is_none();
            let pairs = if is_last { &self.pairs[..] } else { &[] };
            self.workspace.run(&self.changes, pairs, &mut self.answers)?;
            for change in &self.changes {
                self.held[change.position as usize] = change.after;
            }
            if is_last {
                return Ok(());
            }
        }
        Err(Halt::Interrupted)
    }

    /// The second move in `answer`, or `None` if the CPU disagrees.
    ///
    /// The first gain comes from the device's tables, so even a loser's checksum shows that this job
    /// ran, and on the right permutation.
    fn checked(
        &mut self,
        cpu: &mut dyn Neighborhood,
        first: &Move,
        answer: Answer,
    ) -> Option<Option<Move>> {
        let first_gain = cpu.gain(first.i, first.j).ok()?;
        if answer.second.i == ABSENT {
            return (answer.checksum == first_gain as u32).then_some(None);
        }
        let (operator, i, j) = (cpu.operator(), answer.second.i.into(), answer.second.j.into());
        cpu.check_move(i, j).ok()?;
        self.neighbor.copy_from_slice(cpu.permutation());
        operator.rearrange(&mut self.neighbor, first.i, first.j);
        let gain = self.instance.move_gain(&self.neighbor, i, j);
        let total = first_gain + gain;
        (total > 0 && answer.checksum == total as u32).then_some(Some(Move { i, j, gain }))
    }
}
