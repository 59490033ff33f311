//! Moves and gains from nothing but the objective.

use extended_reach::{Instance, Move, Operator, Problem};

pub fn after(operator: Operator, order: &[usize], i: usize, j: usize) -> Vec<usize> {
    let mut order = order.to_vec();
    match operator {
        Operator::Insert => {
            let moved = order.remove(i);
            order.insert(j, moved);
        }
        Operator::Swap | Operator::AdjacentSwap => order.swap(i, j),
        _ => order[i..=j].reverse(),
    }
    order
}

pub fn gain(problem: &dyn Problem, from: &[usize], to: &[usize]) -> i64 {
    problem.sense().gain(problem.evaluate(from).unwrap(), problem.evaluate(to).unwrap())
}

/// Every move, best first.
pub fn ranked(problem: &dyn Problem, operator: Operator, order: &[usize]) -> Vec<Move> {
    let n = order.len();
    let is_move = |&(i, j): &(usize, usize)| match operator {
        Operator::AdjacentSwap => j == i + 1,
        Operator::Insert => j != i && j + 1 != i,
        Operator::TwoOpt => 1 <= i && i < j && (i, j) != (1, n - 1),
        _ => i < j,
    };
    let instance = problem.as_instance();
    let is_listed = |&(i, j): &(usize, usize)| match &instance {
        Some(Instance::Qap(qap)) => {
            let [positions, elements] = qap.sizes();
            qap.pins().iter().all(|&(at, _)| at != i && at != j)
                && i < positions
                && order[i].min(order[j]) < elements
        }
        _ => true,
    };
    let pairs = (0..n).flat_map(|i| (0..n).map(move |j| (i, j))).filter(is_move).filter(is_listed);
    let with_gain =
        |(i, j)| Move { i, j, gain: gain(problem, order, &after(operator, order, i, j)) };
    let mut moves: Vec<Move> = pairs.map(with_gain).collect();
    moves.sort_by_key(|each| (std::cmp::Reverse(each.gain), each.i, each.j));
    moves
}

pub fn best_second(
    problem: &dyn Problem,
    operator: Operator,
    order: &[usize],
    first: Move,
) -> Option<Move> {
    let seconds = ranked(problem, operator, &after(operator, order, first.i, first.j));
    seconds.first().copied().filter(|second| first.gain + second.gain > 0)
}

/// The best objective of all n! permutations.
pub fn optimum(problem: &dyn Problem) -> i64 {
    fn best(problem: &dyn Problem, order: &mut [usize], fixed: usize) -> i64 {
        let mut found = problem.evaluate(order).unwrap();
        for next in fixed..order.len() {
            order.swap(fixed, next);
            let other = best(problem, order, fixed + 1);
            order.swap(fixed, next);
            found = if problem.sense().gain(found, other) > 0 { other } else { found };
        }
        found
    }
    best(problem, &mut (0..problem.size()).collect::<Vec<_>>(), 0)
}
