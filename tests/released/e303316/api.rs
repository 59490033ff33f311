//! Every public type, function, constant and field that is new. Much of the test is that it compiles.

use std::fmt::{Debug, Display};
use std::fs::{self, File};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;

use extended_reach::format::{self, DecimalMark, Format, Loaded, ReadOptions, Role};
use extended_reach::{
    Algorithm, Backend, Ballots, Climber, Counters, Custom, Error, Graph, Instance, Kind, Lop,
    Metric, Neighborhood, Operator, Options, Problem, Qap, Report, Route, Scale, Sense, Tsp,
    generate, solve,
};

use super::file;
use crate::implement;

type Outcome = Result<(), Box<dyn std::error::Error>>;

/// What a type has without saying so, and loses without a word when a field is added.
trait Auto: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static {}
impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static> Auto for T {}

/// The variants keep their names, and their numbers under `as`.
macro_rules! named {
    ($enum:ident: $($variant:ident $name:literal),+) => {
        implement!($enum => Auto + Debug + Display + Copy + Eq + Hash + FromStr<Err = Error>);
        let released = [$(($enum::$variant, const { $enum::$variant.name() }, $name)),+];
        for (number, (variant, name, expected)) in released.into_iter().enumerate() {
            assert_eq!((name, &*variant.to_string()), (expected, expected));
            assert_eq!((name.parse(), variant as usize), (Ok(variant), number));
            assert!($enum::ALL.contains(&variant));
        }
    };
}

#[test]
fn types_keep_their_traits_and_names() {
    implement!(Graph, Route => Auto + Debug + Clone + Problem + Into<Instance>);
    implement!(Ballots => Auto + Debug);
    named!(Format: Matrix "matrix", Points "points", Arcs "arcs", Ballots "ballots",
        Tsplib "tsplib", Qaplib "qaplib", Lolib "lolib", Dimacs "dimacs");
    named!(Role: Name "name", X "x", Y "y", Z "z", Lat "lat", Lon "lon", From "from", To "to",
        Weight "weight");
    named!(DecimalMark: Point ".", Comma ",");
}

#[test]
fn errors_keep_their_fields() {
    let one: usize = 1;
    for error in [
        Error::GainsTooLarge { bound: 1u64 },
        Error::NoSuchElement { what: "arc", index: one, value: one, n: one },
        Error::RankedTwice { ballot: one, candidate: one },
        Error::TooManyArcs { limit: one },
        Error::NoArcs,
        Error::NotQap,
        Error::ConflictingPins { first: (one, one), second: (one, one) },
        Error::BrokenPin { position: one, element: one },
        Error::NotTsp,
        Error::ConflictingEdge { from: one, to: one },
        Error::ConflictingEnd { stop: one },
        Error::BrokenEdge { from: one, to: one },
        Error::BrokenEnd { stop: one, position: one },
        Error::MissingRoad { from: one, to: one },
    ] {
        assert!(!error.to_string().is_empty());
    }
}

#[test]
fn graphs_and_ballots_are_made_and_asked() -> Outcome {
    let limits: [usize; 2] = [Graph::MAX_SIZE, Graph::MAX_ARCS];
    assert!(limits[0] >= 100_000_000 && limits[1] >= 1_000_000_000);

    let graph = Graph::new(3, [(0, 1, 3), (1, 2, 2), (2, 0, 1), (0, 1, 1)])?;
    assert_eq!(graph.arcs().len(), 4);
    assert!(graph.arcs().clone().any(|arc| arc == (1usize, 2usize, 2i64)));
    assert_eq!((graph.scale(), graph.backward_arcs(&[0, 1, 2])?), (Scale::ONE, vec![(2, 0, 1)]));
    assert_eq!(Graph::from_reals(2, std::iter::once((0, 1, 0.25)))?.evaluate(&[0, 1])?, 25);
    assert!(matches!(Graph::new(2, [(0, 2, 1)]), Err(Error::NoSuchElement { value: 2, .. })));

    let graph = Instance::Graph(graph);
    assert_eq!((graph.kind(), graph.against(6)), (Kind::Lop, Some(1i64)));
    assert_eq!(graph.backward_arcs(&[1, 2, 0])?, [(0, 1, 4)]);
    assert_eq!(graph.to_route().unwrap_err(), Error::NotTsp);

    let mut ballots = Ballots::new(3)?;
    ballots.add(3u64, &[2, 0, 1])?;
    ballots.add_with_ties(2u64, &[vec![0, 1], vec![2]])?;
    assert!(matches!(ballots.add(1, &[1, 1]), Err(Error::RankedTwice { candidate: 1, .. })));
    let tally: Instance = ballots.into_instance()?;
    assert_eq!((tally.evaluate(&[2, 0, 1])?, tally.against(9)), (9, Some(4)));
    Ok(())
}

#[test]
fn routes_are_made_and_asked() -> Outcome {
    const NO: i64 = Route::MISSING;
    let route = Route::new(4, vec![0, 1, NO, 7, 2, 0, 3, 9, 8, 4, 0, 5, 6, 9, 9, 0])?;
    assert_eq!((NO, route.distance(1, 0), route.scale()), (i64::MAX, Some(2i64), Scale::ONE));
    assert!(!route.is_symmetric() && route.ends().is_none() && route.penalty() > Some(15i64));
    assert_eq!(route.evaluate(&[0, 1, 2, 3]), Ok(15));
    assert_eq!(route.evaluate(&[0, 2, 1, 3]), Err(Error::MissingRoad { from: 0, to: 2 }));
    assert_eq!(Route::from_reals(2, &[0.0, 0.5, 0.25, 0.0])?.evaluate(&[0, 1])?, 75);

    let path = route.path(Some(1), None)?.with_fixed_edges(&[(2, 3)])?;
    assert_eq!((path.ends(), path.fixed_edges()), (Some([Some(1usize), None]), &[(2, 3)][..]));
    assert_eq!(path.evaluate(&[1, 2, 3, 0]), Ok(14));
    assert_eq!(path.evaluate(&[0, 1, 2, 3]), Err(Error::BrokenEnd { stop: 1, position: 0 }));
    assert_eq!(path.evaluate(&[1, 0, 3, 2]), Err(Error::BrokenEdge { from: 2, to: 3 }));
    assert!(path.neighborhood(Backend::Auto)?.check_move(0, 3).is_err());
    assert_eq!(route.path(Some(1), Some(1)).unwrap_err(), Error::ConflictingEnd { stop: 1 });

    let tsp = Tsp::from_points(&[[0.0, 0.0], [3.0, 4.0]], Metric::Euclidean)?;
    for route in [Route::from_tsp(&tsp)?, Instance::from(tsp).to_route()?] {
        assert_eq!(route.points(), Some((&[[0.0; 3], [3.0, 4.0, 0.0]][..], Metric::Euclidean)));
        let route = Instance::Route(route);
        assert_eq!((route.kind(), route.against(10)), (Kind::Tsp, None));
        assert_eq!(route.backward_arcs(&[0, 1]), Err(Error::NoArcs));
    }
    Ok(())
}

#[test]
fn layouts_are_made_and_asked() -> Outcome {
    let qap = Qap::with_sizes([2, 3], vec![0, 2, 1, 0], vec![0, 1, 5, 1, 0, 3, 5, 3, 0])?;
    assert_eq!((qap.sizes(), qap.size(), qap.evaluate(&[2, 1, 0])?), ([2usize, 3], 3, 9));
    assert_eq!(Qap::from_reals_with_sizes([1, 1], &[0.5], &[0.5])?.evaluate(&[0])?, 25);
    assert_eq!((qap.linear(), qap.pins()), (None::<&[i64]>, &[][..]));
    let halves = qap.with_real_linear(&[0.5; 6])?;
    assert_eq!(halves.scale().to_real(halves.evaluate(&[2, 1, 0])?), 10.0);

    let all = qap.with_sense(Sense::Maximize)?.with_pins(&[(0, 2)])?.with_linear(vec![1; 6])?;
    assert_eq!((all.sense(), all.pins()), (Sense::Maximize, &[(0usize, 2usize)][..]));
    assert!(all.linear().is_some() && all.evaluate(&[2, 1, 0]) == Ok(11));
    assert_eq!(all.evaluate(&[0, 1, 2]), Err(Error::BrokenPin { position: 0, element: 2 }));
    assert!(matches!(qap.with_pins(&[(0, 1), (1, 1)]), Err(Error::ConflictingPins { .. })));
    Ok(())
}

#[test]
fn states_have_narrow_gains_and_tabu_walks() -> Outcome {
    let (lop, mut gains) = (Lop::new(2, vec![0, 1, 4, 0])?, [0i32; 4]);
    let state: &mut dyn Neighborhood = &mut *lop.neighborhood(Backend::Auto)?;
    Lop::swap_gains_i32(state, &mut gains)?;
    assert_eq!((gains[1], state.check_move(0, 1)), (3, Ok(())));
    state.gain_matrix_i32(&mut gains)?;
    assert_eq!(gains, [0, 3, 3, 0]);
    let steep = Custom::new(2, Sense::Maximize, Operator::Swap, |s: &[usize]| (s[0] as i64) << 40)?;
    let refusal = steep.into_state()?.gain_matrix_i32(&mut gains);
    assert!(matches!(refusal, Err(Error::GainsTooLarge { .. })));

    let qap = generate::qap(12, 1)?;
    let mut state = qap.neighborhood(Backend::Auto)?;
    let work: Counters = Climber::new(&*state, &Options::default())?.walk(&mut *state, 40u64)?;
    assert!(work.steps >= 40 && state.best_move_above(0).is_none());
    Ok(())
}

#[test]
fn options_and_reports_keep_their_fields() -> Outcome {
    let mut options = Options::default();
    (options.algorithm, options.starts) = (Algorithm::Ms, Some(1));
    (options.adapter, options.gpu_memory) = (Some(String::from("0")), Some(1u64 << 26));
    options.backend = Backend::Portable;
    let Report { strategy, warnings, adapter, gpu_submissions, .. } =
        solve(&generate::lop(9, 1)?, &options)?;
    let _: (&'static str, Vec<String>) = (strategy, warnings);
    assert_eq!((strategy, adapter, gpu_submissions), ("multi-start", None::<String>, 0u64));
    Ok(())
}

#[test]
fn files_are_read_as_told() -> Outcome {
    let mut options = ReadOptions::default();
    (options.format, options.decimal_mark) = (Some(Format::Matrix), Some(DecimalMark::Point));
    options.columns = vec![(Role::Name, String::from("1"))];
    let qap = format::read_qap_tables_with(file("flows.csv"), file("places.csv"), &options)?;
    let rent = file("rent.csv");
    let from_stream = format::read_linear_from(File::open(&rent)?, "rent", &qap)?;
    for loaded in [format::read_linear(&rent, &qap)?, from_stream] {
        assert!(matches!(loaded.instance, Instance::Qap(qap) if qap.linear().is_some()));
    }
    let spare = format::read_solution(file("solutions/spare-places.csv"), &qap)?;
    assert_eq!(spare.permutation.len(), 14);

    options.missing = Some(-1f64);
    let gaps: Loaded = format::read_instance(file("gaps.csv"), &options)?;
    assert!(gaps.instance.to_route()?.penalty().is_some());
    assert!(gaps.read_as.as_ref().is_some_and(|line: &String| !line.is_empty()));
    let said: Option<String> = gaps.explain(&Error::MissingRoad { from: 10, to: 11 });
    assert!(said.is_some_and(|it| it.contains("s11") && it.contains("s12")));
    Ok(())
}

#[test]
fn a_cut_is_written_as_it_was_and_opens_as_a_graph() -> Outcome {
    for (name, instance) in [("imports", "imports.csv"), ("graph", "graph.dimacs")] {
        let loaded = format::read_instance(file(instance), &ReadOptions::default())?;
        let order = format::read_solution(file(&format!("solutions/{name}.txt")), &loaded)?;
        let (mut table, released) = (Vec::new(), file(&format!("solutions/{name}-cut.csv")));
        format::write_backward_arcs(&mut table, &loaded, &order.permutation)?;
        assert_eq!(table, fs::read(&released)?, "{name}");
        // An order with the objective 0 would go against all of the weight.
        let cut = format::read_instance(released, &ReadOptions::default())?.instance;
        assert_eq!(cut.against(0), loaded.instance.against(order.objective), "{name}");
    }
    Ok(())
}
