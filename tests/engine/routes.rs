//! TSPs with one-way distances, missing roads, open ends and fixed edges, in every combination.

use extended_reach::{
    Algorithm, Backend, Error, Metric, Move, Neighborhood, Neighbors, Operator, Options, Problem,
    Route, StopReason, Tsp, solve,
};
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use crate::brute_force::after;
use crate::cases::{self, Random};
use crate::kernels::{all_moves, check_queries_of_any, descend};
use crate::search::essence;

/// A route as its user has it, with an objective that owes nothing to the library.
#[derive(Debug)]
struct Trip {
    n: usize,
    roads: Vec<Option<i64>>,
    points: Option<Vec<[f64; 2]>>,
    ends: Option<[Option<usize>; 2]>,
    edges: Vec<(usize, usize)>,
}

impl Trip {
    /// Each feature is there or not by chance. Some order keeps the ends and the edges.
    fn random(n: usize, random: &mut Random) -> Self {
        let side = *[3, 1000].choose(random).unwrap();
        let spot = |_| [(); 2].map(|()| f64::from(random.random_range(0..side)));
        let points =
            Some((0..n).map(spot).collect::<Vec<_>>()).filter(|_| random.random_ratio(1, 3));
        let roads = if let Some(points) = &points {
            let blocks =
                |p: [f64; 2], q: [f64; 2]| ((p[0] - q[0]).abs() + (p[1] - q[1]).abs()) as i64;
            (0..n * n).map(|at| Some(blocks(points[at / n], points[at % n]))).collect()
        } else {
            let ranges = [0..=2, -9..=9, 0..=1000, 0..=1 << 40];
            let (range, is_symmetric) = (ranges.choose(random).unwrap(), random.random());
            let lengths = cases::matrix(n, range, is_symmetric, random);
            let gaps =
                cases::matrix(n, &(0..=*[2, 9].choose(random).unwrap()), is_symmetric, random);
            let is_whole: bool = random.random();
            let road = |(length, gap)| (is_whole || gap > 0).then_some(length);
            lengths.into_iter().zip(gaps).map(road).collect()
        };
        let order = cases::shuffled(n, random);
        let ends = [order[0], order[n - 1]].map(|end| random.random::<bool>().then_some(end));
        let ends = random.random::<bool>().then_some(ends);
        let share = *[0.0, 0.0, 0.1, 0.5, 0.95].choose(random).unwrap();
        let mut trip = Self { n, roads, points, ends, edges: Vec::new() };
        trip.edges = trip.legs(&order).filter(|_| n > 1 && random.random_bool(share)).collect();
        trip.edges.shuffle(random);
        trip
    }

    fn route(&self) -> Result<Route, Error> {
        let route = match &self.points {
            Some(points) => Route::from_tsp(&Tsp::from_points(points, Metric::Manhattan)?),
            None => Route::new(
                self.n,
                self.roads.iter().map(|it| it.unwrap_or(Route::MISSING)).collect(),
            ),
        };
        let route = route?.with_fixed_edges(&self.edges)?;
        self.ends.map_or(Ok(route.clone()), |[from, to]| route.path(from, to))
    }

    fn legs(&self, order: &[usize]) -> impl Iterator<Item = (usize, usize)> + use<> {
        let count = if self.ends.is_some() || self.n == 1 { self.n - 1 } else { self.n };
        Vec::from_iter((0..count).map(|at| (order[at], order[(at + 1) % self.n]))).into_iter()
    }

    fn allows(&self, order: &[usize]) -> bool {
        let (n, [from, to]) = (self.n, self.ends.unwrap_or_default());
        let is_symmetric = (0..n * n).all(|at| self.roads[at] == self.roads[at % n * n + at / n]);
        let has = |&(a, b): &_| {
            self.legs(order).any(|leg| leg == (a, b) || is_symmetric && leg == (b, a))
        };
        from.is_none_or(|it| it == order[0])
            && to.is_none_or(|it| it == order[n - 1])
            && self.edges.iter().all(has)
    }

    /// The missing roads, and the length of the others.
    fn cost(&self, order: &[usize]) -> (i64, i64) {
        let roads = self.legs(order).map(|(a, b)| self.roads[a * self.n + b]);
        roads.fold((0, 0), |(gaps, length), road| {
            (gaps + i64::from(road.is_none()), length + road.unwrap_or(0))
        })
    }

    fn objective(&self, route: &Route, order: &[usize]) -> i64 {
        let (gaps, length) = self.cost(order);
        length + gaps * route.penalty().unwrap_or(0)
    }

    fn optimum(&self, order: &mut [usize], fixed: usize) -> Option<(i64, i64)> {
        if fixed == self.n {
            return self.allows(order).then(|| self.cost(order));
        }
        let best = |next| {
            order.swap(fixed, next);
            let found = self.optimum(order, fixed + 1);
            order.swap(fixed, next);
            found
        };
        (fixed..self.n).filter_map(best).min()
    }

    fn ranked(&self, route: &Route, order: &[usize]) -> Vec<Move> {
        let with_gain = |(i, j)| {
            let moved =
                Some(after(Operator::Reversal, order, i, j)).filter(|it| self.allows(it))?;
            Some(Move { i, j, gain: self.objective(route, order) - self.objective(route, &moved) })
        };
        let mut moves: Vec<_> = Operator::Reversal.moves(self.n).filter_map(with_gain).collect();
        moves.sort_by(Move::rank);
        moves
    }

    /// The length of a run's answer, which is checked. `None` if that needs a missing road.
    fn solved(&self, options: &Options) -> Option<i64> {
        match solve(&self.route().unwrap(), options) {
            Ok(report) => {
                assert!(self.allows(&report.permutation), "{self:?}");
                assert_eq!(self.cost(&report.permutation), (0, report.objective), "{self:?}");
                assert!(self.ends.is_some() || report.permutation[0] == 0, "{self:?}");
                Some(report.objective)
            }
            Err(Error::MissingRoad { from, to }) if self.roads[from * self.n + to].is_none() => {
                None
            }
            Err(error) => panic!("{error}: {self:?}"),
        }
    }
}

fn states(route: &Route) -> Vec<Box<dyn Neighborhood + '_>> {
    Backend::available().into_iter().map(|backend| route.neighborhood(backend).unwrap()).collect()
}

fn limited(algorithm: Algorithm, evaluations: u64) -> Options {
    let mut options = Options::default();
    (options.algorithm, options.evaluations, options.threads) = (algorithm, Some(evaluations), 1);
    options
}

#[test]
fn every_kernel_agrees_with_brute_force() {
    let random = &mut cases::random(140);
    for n in (1..=8).cycle().take(400) {
        let trip = Trip::random(n, random);
        let (route, label) = (trip.route().unwrap(), format!("{trip:?}"));
        for state in &mut states(&route) {
            for round in 0..5 {
                let order = state.permutation().to_vec();
                assert!(trip.allows(&order), "{label}");
                assert_eq!(state.objective(), trip.objective(&route, &order), "{label}");
                let (gaps, length) = trip.cost(&order);
                assert_eq!(route.evaluate(&order).ok(), (gaps == 0).then_some(length), "{label}");
                let ranked = trip.ranked(&route, &order);
                check_queries_of_any(&mut **state, &ranked, &label);
                for first in ranked.iter().filter(|_| round == 4) {
                    let seconds =
                        trip.ranked(&route, &after(Operator::Reversal, &order, first.i, first.j));
                    let expected = seconds.first().copied().filter(|it| first.gain + it.gain > 0);
                    assert_eq!(state.best_second_move(first.i, first.j), Ok(expected), "{label}");
                }
                for (i, j) in Operator::Reversal.moves(n) {
                    let is_listed = ranked.iter().any(|it| (it.i, it.j) == (i, j));
                    assert_eq!(
                        state.check_move(i, j).is_ok(),
                        is_listed,
                        "({i}, {j}) {order:?} {label}"
                    );
                }
                let other = cases::shuffled(n, random);
                match (round, ranked.choose(random)) {
                    (0, _) => assert_eq!(
                        state.set_permutation(&other).is_ok(),
                        trip.allows(&other),
                        "{label}"
                    ),
                    (1 | 2, Some(any)) => assert_eq!(state.apply(any.i, any.j), Ok(any.gain)),
                    _ => descend(&mut **state),
                }
            }
        }
    }
}

#[test]
fn the_vector_kernels_follow_the_scalar_one_at_every_lane_boundary() {
    let random = &mut cases::random(141);
    for n in cases::LANE_BOUNDARIES.into_iter().filter(|&n| n < 100).flat_map(|n| [n; 4]) {
        let route = Trip::random(n, random).route().unwrap();
        let course = |mut state: Box<dyn Neighborhood + '_>| {
            let first = all_moves(&mut *state);
            descend(&mut *state);
            (first, all_moves(&mut *state), state.permutation().to_vec(), state.objective())
        };
        let courses: Vec<_> = states(&route).into_iter().map(course).collect();
        assert!(courses.iter().all(|it| *it == courses[0]), "n = {n}");
    }
}

#[test]
fn constraints_are_refused_exactly_when_no_route_keeps_them() {
    let (random, mut outcomes) = (&mut cases::random(142), [0, 0]);
    for n in (2..=6).cycle().take(1500) {
        let mut trip = Trip::random(n, random);
        let mut stop = || random.random_range(0..n);
        trip.edges.truncate(3);
        trip.edges.push((stop(), stop()));
        trip.ends = trip.ends.map(|ends| ends.map(|end| end.map(|_| stop())));
        let is_possible = trip.optimum(&mut Vec::from_iter(0..n), 0).is_some();
        match trip.route() {
            Ok(_) => assert!(is_possible, "{trip:?}"),
            Err(Error::ConflictingEdge { .. } | Error::ConflictingEnd { .. }) => {
                assert!(!is_possible, "{trip:?}")
            }
            Err(error) => panic!("{error}"),
        }
        outcomes[usize::from(is_possible)] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 300), "{outcomes:?}");
}

#[test]
fn a_proof_finds_the_optimum_and_every_algorithm_keeps_the_constraints() {
    let (random, mut unserved) = (&mut cases::random(143), 0);
    for n in (1..=7).cycle().take(420) {
        let trip = Trip::random(n, random);
        let (gaps, length) = trip.optimum(&mut Vec::from_iter(0..n), 0).unwrap();
        let optimum = (gaps == 0).then_some(length);
        assert_eq!(trip.solved(&limited(Algorithm::MemeticEr, 100_000)), optimum, "{trip:?}");
        for algorithm in [Algorithm::Ms, Algorithm::MsEr] {
            assert_eq!(trip.solved(&limited(algorithm, 30_000)), optimum, "{algorithm}: {trip:?}");
        }
        unserved += usize::from(gaps > 0);
    }
    assert!(unserved > 10, "{unserved}");
}

#[test]
fn the_search_finds_what_a_proof_does() {
    let random = &mut cases::random(144);
    for _ in 0..80 {
        let trip = Trip::random(15, random);
        let proved = trip.solved(&limited(Algorithm::MemeticEr, 1 << 30));
        assert_eq!(trip.solved(&limited(Algorithm::MemeticEr, 400_000)), proved, "{trip:?}");
    }
}

#[test]
fn a_search_keeps_the_constraints_at_any_size_and_limit_on_any_threads() {
    let random = &mut cases::random(145);
    for n in [10, 19, 20, 60, 700].into_iter().cycle().take(100) {
        let trip = Trip::random(n, random);
        let mut options =
            limited(Algorithm::MemeticEr, *[1, 3_000, 300_000].choose(random).unwrap());
        if n < 100 && random.random() {
            options.neighbors = Neighbors::All;
        }
        let (route, length) = (trip.route().unwrap(), trip.solved(&options));
        let alone = solve(&route, &options);
        options.threads = 3;
        let shared = solve(&route, &options);
        assert_eq!(shared.as_ref().map(essence), alone.as_ref().map(essence));
        options.initial = alone.ok().map(|it| it.permutation);
        assert!(length.is_none() || trip.solved(&options).is_some_and(|it| Some(it) <= length));
    }
}

#[test]
fn a_few_loose_edges_among_many_fixed_ones_are_searched() {
    let random = &mut cases::random(146);
    let tsp = cases::points(4000, 100_000, random);
    for loose in [1, 2, 3, 7] {
        // Chains of 0, 1, 2 and so on, of which the first is one city.
        let edges =
            (1..3999).filter(|city| city % 500 != 0 || city / 500 >= loose).map(|it| (it, it + 1));
        let route =
            Route::from_tsp(&tsp).unwrap().with_fixed_edges(&Vec::from_iter(edges)).unwrap();
        let [own, rival] = [Algorithm::MemeticEr, Algorithm::Ms]
            .map(|algorithm| solve(&route, &limited(algorithm, 300_000)).unwrap().objective);
        assert!(own <= rival, "{loose}: {own} against {rival}");
    }
}

#[test]
fn one_way_distances_that_hide_a_symmetric_instance_or_a_cheap_ring_are_solved() {
    let (random, n) = (&mut cases::random(147), 150);
    let (flat, options) =
        (cases::points(n, 10_000, random), limited(Algorithm::MemeticEr, 1_500_000));
    let heights = Vec::from_iter((0..n).map(|_| random.random_range(0..300)));
    let climb =
        |at: usize| flat.distance(at / n, at % n).unwrap() + heights[at % n] - heights[at / n];
    let hilly = Route::new(n, (0..n * n).map(climb).collect()).unwrap();
    assert_eq!(
        solve(&hilly, &options).unwrap().objective,
        solve(&flat, &options).unwrap().objective
    );

    let (mut roads, ring) =
        (cases::matrix(n, &(1..=1000), false, random), cases::shuffled(n, random));
    roads.iter_mut().filter(|road| **road > 30).for_each(|road| *road = Route::MISSING);
    (0..n).for_each(|at| roads[ring[at] * n + ring[(at + 1) % n]] = 1);
    assert_eq!(solve(&Route::new(n, roads).unwrap(), &options).unwrap().objective, n as i64);
}

#[test]
fn a_missing_road_costs_no_precision_and_is_never_used_silently() {
    const NONE: f64 = f64::INFINITY;
    let route = Route::from_reals(3, &[0.0, 0.125, NONE, 7.0, 0.0, 1e-6, 2.5, 9.0, 0.0]).unwrap();
    let report = solve(&route, &Options::default()).unwrap();
    assert!(route.scale().is_exact() && report.stop_reason == StopReason::Optimal);
    assert_eq!(route.scale().to_text(report.objective), "2.625001");
    let gap = Error::MissingRoad { from: 0, to: 2 };
    assert_eq!((route.distance(0, 2), route.evaluate(&[0, 2, 1])), (None, Err(gap.clone())));
    assert_eq!(
        solve(&route.path(Some(0), Some(1)).unwrap(), &Options::default()).unwrap_err(),
        gap
    );
    let mut warm = Options::default();
    warm.initial = Some(vec![0, 2, 1]);
    assert_eq!(solve(&route, &warm).unwrap_err(), gap);
}

#[test]
fn the_largest_distances_are_searched_exactly() {
    let random = &mut cases::random(148);
    for n in [10, 11, 40] {
        let longest = (1 << 61) / n as i64;
        let mut trip = Trip::random(n, random);
        let extreme = |_| Some(*[-longest, 0, longest].choose(random).unwrap());
        (trip.roads, trip.points) = ((0..n * n).map(extreme).collect(), None);
        for algorithm in Algorithm::ALL {
            assert!(trip.solved(&limited(*algorithm, 20_000)).is_some());
        }
    }
}

#[test]
fn bad_input_is_refused() {
    let route = Route::new(2, vec![0, 1, 2, 0]).unwrap();
    assert!(matches!(route.path(None, Some(2)), Err(Error::NoSuchElement { value: 2, .. })));
    assert!(matches!(
        route.with_fixed_edges(&[(9, 0)]),
        Err(Error::NoSuchElement { value: 9, .. })
    ));
    let mut state = route
        .path(Some(0), None)
        .map(extended_reach::Instance::from)
        .unwrap()
        .state(Backend::Auto)
        .unwrap();
    for order in [&[0, 2][..], &[0, usize::MAX], &[0, 0], &[0], &[1, 0]] {
        assert!(state.set_permutation(order).is_err());
    }
    assert!(matches!(Route::new(2, vec![0; 3]), Err(Error::Length { .. })));
    assert!(matches!(Route::new(0, vec![]), Err(Error::Size { .. })));
    for extreme in [i64::MIN, i64::MAX - 1] {
        assert!(matches!(
            Route::new(2, vec![0, extreme, Route::MISSING, 0]),
            Err(Error::Overflow { .. })
        ));
    }
    assert!(matches!(Route::from_reals(2, &[0.0, 1e99, 1.0, 0.0]), Err(Error::Overflow { .. })));
    for flaw in [f64::NAN, f64::NEG_INFINITY] {
        assert!(matches!(
            Route::from_reals(2, &[0.0, flaw, 1.0, 0.0]),
            Err(Error::NotFinite { .. })
        ));
    }
}
