//! `Problem` and `Neighborhood` as a user implements them: with the fewest methods, and with all.

use extended_reach::{
    Algorithm, Backend, Instance, Interrupt, Move, Neighborhood, Operator, Options, Problem,
    Result, Sense, Work, check_permutation, generate, solve,
};

const N: usize = 7;

/// How far the elements are from their places.
fn disorder(order: &[usize]) -> i64 {
    order.iter().enumerate().map(|(at, &element)| at.abs_diff(element) as i64).sum()
}

struct Sorting;

impl Problem for Sorting {
    fn size(&self) -> usize {
        N
    }
    fn sense(&self) -> Sense {
        Sense::Minimize
    }
    fn evaluate(&self, permutation: &[usize]) -> Result<i64> {
        check_permutation(permutation, N).map(|()| disorder(permutation))
    }
    fn neighborhood(&self, _: Backend) -> Result<Box<dyn Neighborhood + '_>> {
        Ok(Box::new(Swaps((0..N).collect())))
    }
}

struct Swaps(Vec<usize>);

impl Neighborhood for Swaps {
    fn operator(&self) -> Operator {
        Operator::Swap
    }
    fn permutation(&self) -> &[usize] {
        &self.0
    }
    fn objective(&self) -> i64 {
        disorder(&self.0)
    }
    fn set_permutation(&mut self, permutation: &[usize]) -> Result<()> {
        check_permutation(permutation, N).map(|()| self.0.copy_from_slice(permutation))
    }
    fn gain(&mut self, i: usize, j: usize) -> Result<i64> {
        Self(self.0.clone()).apply(i, j)
    }
    fn apply(&mut self, i: usize, j: usize) -> Result<i64> {
        let before = self.objective();
        Operator::Swap.apply(&mut self.0, i, j)?;
        Ok(Sense::Minimize.gain(before, self.objective()))
    }
}

/// Overrides every method, and passes each on.
struct Relay<T>(T);

macro_rules! relay {
    ($(fn $name:ident(&self $(, $arg:ident: $type:ty)*) -> $output:ty;)+) => {$(
        fn $name(&self $(, $arg: $type)*) -> $output {
            self.0.$name($($arg),*)
        }
    )+};
    ($(fn $name:ident(&mut self $(, $arg:ident: $type:ty)*) $(-> $output:ty)?;)+) => {$(
        fn $name(&mut self $(, $arg: $type)*) $(-> $output)? {
            self.0.$name($($arg),*)
        }
    )+};
}

impl Problem for Relay<&dyn Problem> {
    relay! {
        fn size(&self) -> usize;
        fn sense(&self) -> Sense;
        fn evaluate(&self, permutation: &[usize]) -> Result<i64>;
        fn as_instance(&self) -> Option<Instance>;
    }
    fn neighborhood(&self, backend: Backend) -> Result<Box<dyn Neighborhood + '_>> {
        Ok(Box::new(Relay(self.0.neighborhood(backend)?)))
    }
}

impl Neighborhood for Relay<Box<dyn Neighborhood + '_>> {
    relay! {
        fn operator(&self) -> Operator;
        fn permutation(&self) -> &[usize];
        fn objective(&self) -> i64;
        fn default_neighbors(&self) -> usize;
        fn charge(&self, work: Work) -> u64;
        fn backend(&self) -> Backend;
    }
    relay! {
        fn set_permutation(&mut self, permutation: &[usize]) -> Result<()>;
        fn gain(&mut self, i: usize, j: usize) -> Result<i64>;
        fn apply(&mut self, i: usize, j: usize) -> Result<i64>;
        fn scan(&mut self, floor: i64, visit: &mut dyn FnMut(Move) -> i64);
        fn best_move(&mut self) -> Option<Move>;
        fn best_move_above(&mut self, bar: i64) -> Option<Move>;
        fn first_move_above(&mut self, bar: i64) -> Option<Move>;
        fn best_move_where(&mut self, allowed: &mut dyn FnMut(Move) -> bool) -> Option<Move>;
        fn best_moves(&mut self, k: usize, moves: &mut Vec<Move>);
        fn gain_matrix(&mut self, gains: &mut [i64]) -> Result<()>;
        fn best_second_move(&mut self, i: usize, j: usize) -> Result<Option<Move>>;
        fn best_second_moves(&mut self, firsts: &[Move], out: &mut [Option<Move>]) -> Result<()>;
        fn rule_out(&mut self, neighbors: &[Move]) -> usize;
        fn watch(&mut self, interrupt: &Interrupt);
    }
}

#[test]
fn the_provided_methods_work_on_the_required_ones() -> Result<()> {
    let problem = Relay::<&dyn Problem>(&Sorting);
    assert!(problem.as_instance().is_none());
    let mut state = problem.neighborhood(Backend::Auto)?;
    state.watch(&Interrupt::default());
    state.set_permutation(&[1, 0, 2, 6, 4, 5, 3])?;
    let (first, best) = (Move { i: 0, j: 1, gain: 2 }, Move { i: 3, j: 6, gain: 6 });
    assert_eq!((state.objective(), state.gain(0, 1)?), (8, 2));
    assert_eq!((state.best_move(), state.best_move_above(6)), (Some(best), None));
    assert_eq!(state.first_move_above(0), Some(first));
    assert_eq!(state.best_move_where(&mut |it| it.i == 0), Some(first));

    let (mut moves, mut gains, mut seconds) = (Vec::new(), [0; N * N], [None; 2]);
    state.best_moves(2, &mut moves);
    state.gain_matrix(&mut gains)?;
    state.best_second_moves(&moves, &mut seconds)?;
    assert_eq!((&*moves, gains[1], seconds), (&[best, first][..], 2, [Some(first), Some(best)]));
    assert_eq!((state.best_second_move(0, 1)?, state.rule_out(&moves)), (Some(best), 0));
    state.scan(6, &mut |Move { i, j, gain }| {
        moves.push(Move { i, j, gain });
        6
    });
    assert_eq!(moves, [best, first, best]);

    let work = [Work::Start, Work::FirstScan, Work::Scan, Work::SecondMoves(0, 1)];
    assert_eq!(work.map(|work| state.charge(work)), [1, 21, 21, 21]);
    assert_eq!((state.default_neighbors(), state.backend()), (N, Backend::Scalar));
    Ok(())
}

#[test]
fn every_algorithm_runs_on_both() -> Result<()> {
    let qap = generate::qap(14, 1)?;
    let mut options = Options::default();
    (options.starts, options.threads) = (Some(5), 2);
    for problem in [&Sorting as &dyn Problem, &qap] {
        for algorithm in [Algorithm::Ms, Algorithm::MsEr, Algorithm::MemeticEr] {
            options.algorithm = algorithm;
            let (plain, relayed) = (solve(problem, &options)?, solve(&Relay(problem), &options)?);
            for report in [&plain, &relayed] {
                assert_eq!(problem.evaluate(&report.permutation)?, report.objective);
            }
            if algorithm != Algorithm::MemeticEr {
                assert_eq!(plain.permutation, relayed.permutation);
                assert_eq!(plain.counters, relayed.counters);
            }
        }
    }
    Ok(())
}
