//! Every public type, function, constant and field. Most of the test is that this compiles.

use std::borrow::Cow;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::ControlFlow;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;
use std::str::FromStr;
use std::time::Duration;

use extended_reach::format::{
    self, Loaded, ReadError, ReadErrorKind, ReadOptions, Solution, SolutionFormat,
};
use extended_reach::{
    Algorithm, Backend, Cancel, Climber, Counters, Custom, Error, Improvement, Instance, Interrupt,
    Kind, Lop, Metric, Move, Neighborhood, Neighbors, Operator, Options, Order, Pick, Problem,
    Progress, Qap, Report, Result, Scale, Sense, StopReason, Tsp, Work, check_permutation,
    generate, solve, solve_observed,
};

use crate::implement;

type Outcome = Result<(), Box<dyn std::error::Error>>;
type Function = Custom<fn(&[usize]) -> i64>;

/// What a type has without saying so, and loses without a word when a field is added.
trait Auto: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static {}
impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static> Auto for T {}

#[test]
fn types_keep_their_traits() {
    implement!(Lop, Tsp, Qap, Instance, Function => Auto + Debug + Clone + Problem);
    implement!(Options, ReadOptions, Cancel, Interrupt => Auto + Debug + Clone + Default);
    implement!(Report, Loaded => Auto + Debug + Clone);
    implement!(Climber => Auto + Debug);
    implement!(Solution, Error => Auto + Debug + Clone + Eq);
    implement!(Error, ReadError => Auto + std::error::Error);
    implement!(Move, ReadErrorKind, SolutionFormat => Auto + Debug + Copy + Eq + Hash);
    implement!(Scale, Work, Improvement, Counters, Neighbors => Auto + Debug + Copy + Eq);
    implement!(Progress => Auto + Debug + Copy + PartialEq);
    implement!(Counters, Neighbors, Algorithm, Backend, Order, Pick => Default);
    implement!(dyn Problem => Sync);
    implement!(dyn Neighborhood => Send);
}

/// The variants keep their names, and their numbers under `as`.
macro_rules! named {
    ($enum:ident: $($variant:ident $name:literal),+) => {
        implement!($enum => Auto + Debug + Display + Copy + Eq + Hash + FromStr<Err = Error>);
        let all: &'static [$enum] = $enum::ALL;
        let released = [$(($enum::$variant, const { $enum::$variant.name() }, $name)),+];
        for (number, (variant, name, expected)) in released.into_iter().enumerate() {
            assert_eq!((name, &*variant.to_string()), (expected, expected));
            assert_eq!((name.parse(), variant as usize), (Ok(variant), number));
            assert!(all.contains(&variant));
        }
    };
}

#[test]
fn enums_keep_their_names() {
    named!(Algorithm: Ms "ms", MsEr "ms-er", MemeticEr "memetic-er");
    named!(Backend: Auto "auto", Scalar "scalar", Portable "portable", Avx2 "avx2",
        Avx512 "avx512", Gpu "gpu");
    named!(Kind: Lop "lop", Tsp "tsp", Qap "qap");
    named!(Metric: Euclidean "euclidean", Ceiling "ceiling", Manhattan "manhattan",
        Maximum "maximum", Att "att", Geographic "geographic", Exact "exact",
        GreatCircle "great-circle");
    named!(Operator: AdjacentSwap "adjacent-swap", Swap "swap", Insert "insert",
        Reversal "reversal", TwoOpt "two-opt");
    named!(Order: BestFirst "best-first", WorstFirst "worst-first", Random "random");
    named!(Pick: Best "best", First "first");
    named!(Sense: Minimize "minimize", Maximize "maximize");
    named!(StopReason: TimeLimit "time_limit", Evaluations "evaluations", Starts "starts",
        Target "target", NoImprovement "no_improvement", Cancelled "cancelled", Optimal "optimal");
}

#[test]
fn errors_keep_their_fields() {
    let (one, text): (usize, &'static str) = (1, "text");
    for error in [
        Error::Size { n: one, limit: one, form: text },
        Error::Length { what: text, found: one, expected: one },
        Error::NotFinite { what: text, row: one, column: one },
        Error::Overflow { bound: 1u128 },
        Error::Asymmetric { row: one, column: one },
        Error::ValueOutOfRange { value: one, position: one, n: one },
        Error::ValueRepeated { value: one, position: one },
        Error::NoSuchMove { i: one, j: one, n: one, rule: text },
        Error::BackendUnavailable { requested: Backend::Avx2, available: Backend::available() },
        Error::UnknownName { what: text, found: String::new(), expected: String::new() },
        Error::InvalidOption(text),
        Error::OutOfMemory { bytes: 1u64 },
        Error::Threads(String::new()),
    ] {
        assert!(!ReadError::from(error).to_string().is_empty());
    }
    assert_eq!(check_permutation(&[0, 0], 2), Err(Error::ValueRepeated { value: 0, position: 1 }));
    assert!(matches!(Tsp::new(2, vec![0, 1, 2, 0]), Err(Error::Asymmetric { .. })));
}

#[test]
fn problems_are_made_and_asked() -> Outcome {
    let limits: [usize; 4] = [Lop::MAX_SIZE, Tsp::MAX_MATRIX_SIZE, Tsp::MAX_POINTS, Qap::MAX_SIZE];
    assert!(limits.iter().zip([20_000, 20_000, 1_000_000, 10_000]).all(|(&now, was)| now >= was));

    let lop = Lop::new(2, vec![0, 1, 4, 0])?;
    assert_eq!((lop.weights(), lop.scale()), (&[0i64, 1, 4, 0][..], Scale::ONE));
    assert_eq!((lop.size(), lop.sense(), lop.evaluate(&[1, 0])?), (2, Sense::Maximize, 4));
    let mut gains = [0i64; 4];
    Lop::swap_gains(&mut *lop.neighborhood(Backend::Scalar.on_cpu()?)?, &mut gains)?;
    assert_eq!(gains[1], 3);

    let scale = Lop::from_reals(2, &[0.0, 1.25, 4.0, 0.0])?.scale();
    assert_eq!((scale.decimals(), scale.is_exact(), scale.to_real(125)), (2u32, true, 1.25f64));
    assert_eq!((scale.to_text(125), scale.target(1.25, Sense::Maximize)), ("1.25".into(), 125i64));

    let tsp = Tsp::from_points(&[[0.0, 0.0], [3.0, 4.0]], Metric::Euclidean)?;
    assert_eq!((tsp.distance(0, 1), tsp.scale()), (Some(5i64), Scale::ONE));
    assert_eq!(tsp.points(), Some((&[[0.0, 0.0, 0.0], [3.0, 4.0, 0.0]][..], Metric::Euclidean)));
    assert_eq!(Tsp::from_points::<3>(&[[0.0; 3], [1.0; 3]], Metric::Manhattan)?.size(), 2);
    assert_eq!(Tsp::from_reals(2, &[0.0, 0.5, 0.5, 0.0])?.evaluate(&[0, 1])?, 10);

    let qap = Qap::new(1, vec![2], vec![3])?;
    assert_eq!((qap.a(), qap.b(), qap.scale()), (&[2i64][..], &[3i64][..], Scale::ONE));
    assert_eq!(Qap::from_reals(1, &[0.5], &[0.5])?.evaluate(&[0])?, 25);

    let made = (generate::lop(5, 1u64)?, generate::tsp(5, 1u64)?, generate::qap(5, 1u64)?);
    let wrapped = [Instance::Lop(made.0), Instance::Tsp(made.1), Instance::Qap(made.2)];
    for (one, other) in wrapped.into_iter().zip([Instance::from(lop), tsp.into(), qap.into()]) {
        assert_eq!((one.kind(), one.scale()), (other.kind(), Scale::ONE));
        assert_eq!(one.as_instance().map(|same| same.size()), Some(5));
        let state: Box<dyn Neighborhood + 'static> = one.state(Backend::Auto)?;
        assert_eq!(state.objective(), one.evaluate(state.permutation())?);
    }
    Ok(())
}

#[test]
fn moves_and_objectives_of_ones_own() -> Outcome {
    let (swap, mut order) = (Operator::Swap, [0, 1, 2]);
    assert_eq!((swap.count(3), Operator::Insert.inverse(0, 2)), (3u64, (2, 0)));
    assert!(swap.moves(3).eq([(0, 1), (0, 2), (1, 2)]) && swap.check(3, 0, 3).is_err());
    swap.apply(&mut order, 0, 2)?;
    assert_eq!(order, [2, 1, 0]);
    assert!(Move { i: 1, j: 2, gain: 5 }.rank(&Move { i: 0, j: 1, gain: 4 }).is_lt());

    // The objective may borrow.
    let worth = [1, 5, 3, 2];
    let custom = Custom::new(4, Sense::Maximize, swap, |order: &[usize]| worth[order[0]])?;
    assert_eq!(custom.evaluate(&[2, 0, 1, 3])?, 3);
    let mut state = custom.into_state()?;
    let mut climber = Climber::new(&*state, &Options::default())?;
    let mut counters: Counters = climber.descend(&mut *state)?;
    counters += climber.reach(&mut *state)?;
    assert_eq!((state.objective(), counters.steps, counters.local_optima), (5, 1, 2));
    Ok(())
}

#[test]
fn options_and_reports_keep_their_fields() -> Outcome {
    let _: (Duration, usize) = (Options::DEFAULT_TIME_LIMIT, Options::MAX_THREADS);
    let (lop, cancel) = (generate::lop(20, 1)?, Cancel::new());
    let mut options = Options::default();
    assert_eq!((options.seed, options.threads, options.neighbors), (0, 1, Neighbors::Default));
    options.algorithm = Algorithm::MsEr;
    options.backend = Backend::Portable;
    (options.seed, options.first_start, options.threads) = (1u64, 2u64, 1usize);
    options.initial = Some((0..20usize).collect::<Vec<_>>());
    options.time_limit = Some(Duration::from_secs(600));
    (options.evaluations, options.starts) = (Some(1u64 << 40), Some(3u64));
    (options.target, options.no_improvement) = (Some(1i64 << 40), Some(9u64));
    options.cancel = Some(cancel.clone());
    (options.descent, options.jump, options.order) = (Pick::First, Pick::Best, Order::Random);
    (options.neighbors, options.sideways) = (Neighbors::Count(4usize), 1u32);

    let mut heard = Vec::new();
    let report = solve_observed(&lop, &options, |progress: &Progress| {
        let Progress { objective, counters, elapsed, fraction, .. } = *progress;
        let _: (Counters, Duration, Option<f64>) = (counters, elapsed, fraction);
        heard.push(objective);
        ControlFlow::Continue(())
    })?;
    let Report { permutation, objective, best_start, counters, elapsed, .. } = report.clone();
    let _: (Vec<usize>, i64, u64, Duration) = (permutation, objective, best_start, elapsed);
    let Report { jump_ranks, improvements, stop_reason, backend, fallback, threads, .. } = report;
    assert_eq!((stop_reason, backend), (StopReason::Starts, Backend::Portable));
    assert_eq!((fallback, threads), (None::<String>, 1usize));
    assert_eq!(Vec::<u64>::into_iter(jump_ranks).sum::<u64>(), counters.jumps);
    let Counters { evaluations, starts, steps, local_optima, .. } = counters;
    let _: [u64; 4] = [evaluations, starts, steps, local_optima];
    let _: [u64; 2] = [counters.consecutive_optima, counters.sideways_moves];
    let last: &Improvement = improvements.last().unwrap();
    assert!(last.objective == objective && heard.iter().all(|&best: &i64| best <= objective));
    assert!(last.evaluations <= evaluations && last.elapsed <= elapsed);

    assert!(!cancel.is_cancelled() && !Interrupt::default().poll());
    cancel.cancel();
    assert_eq!(solve(&lop, &options)?.stop_reason, StopReason::Cancelled);
    Ok(())
}

#[test]
fn files_are_read_and_written() -> Outcome {
    let (mut text, mut options) = (Vec::new(), ReadOptions::default());
    options.problem = Some(Kind::Lop);
    format::write_instance(&mut text, &generate::instance(Kind::Lop, 3, 1)?)?;
    let mut loaded = Loaded::from(format::read_instance_from(&*text, "text", &options)?.instance);
    loaded.name = Some(String::from("three"));
    loaded.labels = Some(["a", "b", "c"].map(String::from).to_vec());
    (loaded.position_labels, loaded.warnings) = (None::<Vec<String>>, Vec::<String>::new());

    use SolutionFormat::{Csv, Json, List, Sln, Tour};
    let forms = [("a.tour", Tour), ("a.sln", Sln), ("a.txt", List), ("a.csv", Csv)];
    for (name, form) in forms.into_iter().chain([("a.json", Json)]) {
        assert_eq!(SolutionFormat::for_path(Path::new(name), &loaded), form);
        text.clear();
        format::write_solution(&mut text, form, &loaded, &[2, 0, 1])?;
        let Solution { permutation, objective, inverted, warnings, .. } =
            format::read_solution_from(&*text, name, &loaded)?;
        assert_eq!(objective, loaded.instance.evaluate(&[2, 0, 1])?);
        assert_eq!((permutation, inverted, warnings), (vec![2, 0, 1], false, Vec::<String>::new()));
    }
    assert_eq!(format::csv_text("=1"), Cow::Borrowed("'=1"));

    use ReadErrorKind::{Ambiguous, Io, Malformed, OutOfMemory, TooLarge, Unsupported};
    let _: [ReadErrorKind; 4] = [Ambiguous, OutOfMemory, TooLarge, Unsupported];
    let error: ReadError = format::read_qap_tables("absent", Path::new("absent")).unwrap_err();
    assert_eq!((error.kind(), error.line()), (Io, None));
    let error = format::read_instance_from(&b"2\n0 1\n2 x\n"[..], "text", &options).unwrap_err();
    assert_eq!((error.kind(), error.line()), (Malformed, Some(3usize)));
    Ok(())
}
