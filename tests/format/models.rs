//! The model behind every front end: numbers in memory mean what their file does.

use extended_reach::format::{Column, DataFrame, Format};
use extended_reach::model::{Arcs, Direction, Matrix, Model, Side};
use extended_reach::{Algorithm, Error, Metric, Options, Sense, StopReason, generate};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;

/// Entries that each make the model decide something, among plain ones.
fn entry() -> impl Strategy<Value = f64> {
    prop_oneof![
        20 => (1..500).prop_map(f64::from),
        10 => (1..500).prop_map(|cents| f64::from(cents) / 100.0),
        1 => prop::sample::select(&[0.0, -1.0, 1.0 / 3.0, 1e15, f64::INFINITY, f64::NAN][..]),
    ]
}

/// A square with nothing on its diagonal: as drawn, symmetric, or with an unused triangle.
fn square() -> impl Strategy<Value = (usize, Vec<f64>)> {
    (4..9_usize, prop::collection::vec(entry(), 64), 0..5).prop_map(|(n, drawn, shape)| {
        let entry = |(row, column): (usize, usize)| match shape {
            _ if row == column => 0.0,
            0 if row > column => drawn[column * n + row],
            1 if row > column => drawn[column * n + row] * (1.0 + 1e-13),
            2 if row > column => 0.0,
            3 if row < column => f64::NAN,
            _ => drawn[row * n + column],
        };
        (n, (0..n * n).map(|at| entry((at / n, at % n))).collect())
    })
}

fn names(n: usize) -> Vec<String> {
    (0..n).map(|row| format!("stop {row}")).collect()
}

fn matrix(n: usize, entries: &[f64]) -> Matrix {
    let mut matrix = Matrix::new(n, n, entries.to_vec()).unwrap();
    matrix.labels = Some(names(n));
    matrix
}

fn file(n: usize, entries: &[f64]) -> String {
    let cell = |entry: &f64| if entry.is_nan() { String::new() } else { format!("{entry:?}") };
    let rows = entries.chunks(n).zip(names(n));
    let rows = rows
        .map(|(row, name)| format!("{name},{}\n", Vec::from_iter(row.iter().map(cell)).join(",")));
    format!(",{}\n{}", names(n).join(","), String::from_iter(rows))
}

/// A frame of numbers with an index, or with the labels in a column, which makes it go as text.
fn frame(n: usize, entries: &[f64], has_index: bool) -> DataFrame {
    let column =
        |at| Column::Numbers(Vec::from_iter(entries[at..].iter().step_by(n).copied()).into());
    let mut frame = DataFrame::new("input");
    (frame.columns, frame.headings) = ((0..n).map(column).collect(), Some(names(n)));
    if has_index {
        frame.index = Some(names(n));
    } else {
        frame.columns.insert(0, Column::Text(names(n)));
        frame.headings.iter_mut().for_each(|headings| headings.insert(0, "name".into()));
    }
    frame
}

/// All that a user can tell of a model, or `None` if the data was refused.
fn meaning<E>(model: Result<Model, E>) -> Option<impl PartialEq + std::fmt::Debug> {
    let model = model.ok()?;
    let mut options = Options::default();
    (options.algorithm, options.starts) = (Algorithm::MsEr, Some(2));
    let solved = model.solve(&options).map(|mut report| {
        model.begin_at_first_stop(&mut report.permutation);
        (report.permutation, report.objective, report.counters, report.warnings)
    });
    let form = std::mem::discriminant(&model.instance);
    Some((form, weights(&model), model.instance.scale(), model.labels, model.warnings, solved))
}

macro_rules! assert_alike {
    ($file:expr, $($other:expr),+) => {
        let expected = format!("{:?}", meaning($file));
        $(prop_assert_eq!(&format!("{:?}", meaning($other)), &expected);)+
    };
}

proptest! {
    #![proptest_config(Config { cases: 300, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_square_means_the_same_as_a_file_an_array_and_a_frame(
        (n, entries) in square(),
        missing in prop::sample::select(&[None, None, Some(0.0), Some(-1.0)][..]),
    ) {
        let mut options = options();
        for problem in [Kind::Lop, Kind::Tsp] {
            (options.problem, options.missing) = (Some(problem), missing.filter(|_| problem == Kind::Tsp));
            let framed = |has_index| frame(n, &entries, has_index).read(&options).map(|it| it.0);
            let array = match problem {
                Kind::Lop => Model::lop(matrix(n, &entries)),
                _ => Model::tsp(matrix(n, &entries), &options),
            };
            let read = read_instance_from(file(n, &entries).as_bytes(), "input", &options);
            assert_alike!(read, array, framed(true), framed(false));
        }
    }

    #[test]
    fn so_do_the_tables_of_a_qap((m, a) in square(), (n, b) in square()) {
        let framed = |has_index| {
            let table = |n, entries| frame(n, entries, has_index).read_matrix(&options());
            Ok::<_, ReadError>(Model::qap(table(m, &a)?, table(n, &b)?)?)
        };
        let read = try_read(file(m, &a) + "\n" + &file(n, &b), QAP);
        assert_alike!(read, Model::qap(matrix(m, &a), matrix(n, &b)), framed(true), framed(false));
    }

    #[test]
    fn and_so_do_arcs(arcs in prop::collection::vec((0..5_usize, 0..5_usize, entry()), 5..20)) {
        // A ring first, so that each vertex comes in its turn.
        let arcs = Vec::from_iter((0..5).map(|from| (from, (from + 1) % 5, 2.5)).chain(arcs));
        let lines = arcs.iter().map(|(from, to, weight)| format!("stop {from},stop {to},{weight:?}\n"));
        let read = try_read(format!("from,to,weight\n{}", String::from_iter(lines)), LOP);
        let weights = Vec::from_iter(arcs.iter().map(|arc| arc.2));
        let ends = arcs.iter().map(|&(from, to, _)| [from, to]);
        let mut listed = Arcs::new(5, ends.clone(), weights.clone(), Direction::Directed).unwrap();
        listed.labels = Some(names(5));
        let end = |side: usize| Column::Text(ends.clone().map(|it| format!("stop {}", it[side])).collect());
        let mut frame = DataFrame::new("input");
        frame.columns = vec![Column::Numbers(weights.into()), end(1), end(0)];
        frame.headings = Some(["weight", "loser", "winner"].map(String::from).into());
        assert_alike!(read, Model::graph(listed), frame.read(&options()).map(|it| it.0));
    }

    #[test]
    fn damaged_bytes_are_refused_or_give_a_model(
        which in 0..7_usize,
        damage in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..3),
    ) {
        let mut bytes = stored()[which].to_bytes().unwrap();
        prop_assert_eq!(Model::from_bytes(&bytes[..damage[0].0.index(bytes.len())]).err(), Some(Error::NoModel));
        damage.iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = *byte);
        if let Ok(model) = Model::from_bytes(&bytes) {
            let mut options = Options::default();
            options.evaluations = Some(1000);
            _ = model.solve(&options);
        }
    }
}

/// A model of each form, with all that it can carry.
fn stored() -> Vec<Model> {
    let roads = "to,A,B,C,D\nA,0,1.5,inf,7\nB,2,0,3,9\nC,8,4,0,5\nD,6,9,9,0";
    let (mut path, mut points) = (read(roads, TSP), read("name,lat,lon\nA,1,2\nB,3,4\nC,9,1", ANY));
    path.make_path(Some(3), None).and_then(|()| path.add_fixed_edges(&[(0, 1)])).unwrap();
    let tour = points.clone();
    points.make_path(None, Some(0)).unwrap();
    let mut layout = read("a,b\n0,0.5\n2,0\n\nx,y,z\n0,1,3\n1,0,2\n3,2,0", QAP);
    layout.set_linear(Matrix::new(2, 3, vec![0.125, 1.0, 2.0, 3.0, 4.0, 5.0]).unwrap()).unwrap();
    layout.add_pins(&[(1, 2)]).and_then(|()| layout.set_sense(Sense::Maximize)).unwrap();
    let array = Model::tsp(matrix(2, &[0.0, 0.25, 0.25, 0.0]), &options()).unwrap();
    let arcs = read("a,b,0.1\nb,c,0.4\nc,a,1e15\nc,c,2", LOP);
    vec![read("Title\n2\n0 0.5\n3 0", ANY), arcs, array, tour, points, path, layout]
}

#[test]
fn a_model_comes_back_from_its_bytes() {
    for model in stored() {
        let copy = Model::from_bytes(&model.to_bytes().unwrap()).unwrap();
        let rest = |it: &Model| {
            let moves = it.state(Default::default()).unwrap().operator();
            (it.name.clone(), it.read_as.clone(), it.position_labels.clone(), moves)
        };
        assert_eq!(rest(&copy), rest(&model));
        assert_eq!(meaning::<()>(Ok(copy)), meaning::<()>(Ok(model)));
    }
}

#[test]
fn distances_in_one_triangle_of_a_qap_hold_both_ways() {
    let (chain, full) = ("0,5,0\n0,0,3\n0,0,0\n", "0,1,4\n1,0,2\n4,2,0\n");
    let least = |first: &str, second: &str, warning: &str| {
        let model = read(format!("Flows\n{first}\nDistances\n{second}"), QAP);
        match warning {
            "" => assert_eq!(model.warnings, [""; 0]),
            words => assert_warned(&model.warnings, words),
        }
        model.solve(&Options::default()).unwrap().objective
    };
    let (upper, lower) = ("0,1,4\n0,0,2\n0,0,0\n", "0,,\n1,0,\n4,2,0\n");
    assert_eq!(least(chain, full, ""), 11);
    assert_eq!(least(chain, upper, "below the diagonal of the second table"), 11);
    assert_eq!(least(chain, lower, "the second table is empty above"), 11);
    assert_eq!(least(upper, chain, "of the first table"), 11);
    // Flows in a triangle are right as they stand, and so is whatever meets a symmetric table.
    assert_eq!(least(upper, full, ""), least(full, upper, "taken literally"));
    assert_eq!(least(chain, chain, "each table fills one triangle"), 0);
    assert_eq!(least("0,1,0\n0,0,1\n0,0,0\n", "0,1,1\n0,0,1\n0,0,0\n", ""), 0);
}

#[test]
fn only_coarse_rounding_is_worth_a_warning_and_then_a_proof_gets_one_too() {
    let thirds = read("a,b,0.3333333333333333\nb,c,0.4\nc,a,7", LOP);
    assert!(!thirds.instance.scale().is_exact() && thirds.warnings.is_empty());
    assert_eq!(thirds.solve(&Options::default()).unwrap().warnings, [""; 0]);

    let dwarfed = read("a,b,0.1\nb,c,0.4\nc,a,1e15", LOP);
    assert_warned(&dwarfed.warnings, "rounded");
    let report = dwarfed.solve(&Options::default()).unwrap();
    assert_eq!(report.stop_reason, StopReason::Optimal);
    assert_warned(&report.warnings, "optimal for the rounded weights");

    let mut layout = read("0,0.001\n0.002,0\n\n0,0.001\n0.003,0", QAP);
    layout.set_linear(Matrix::new(2, 2, vec![1e17, 0.0, 0.0, 0.0]).unwrap()).unwrap();
    assert_warned(&layout.warnings, "rounded");
}

#[test]
fn constraints_add_up() {
    let mut model = Model::from(Instance::from(generate::tsp(6, 1).unwrap()));
    model.make_path(Some(3), None).unwrap();
    model.make_path(None, Some(5)).unwrap();
    model.make_path(None, None).unwrap();
    model.add_fixed_edges(&[(0, 1)]).and_then(|()| model.add_fixed_edges(&[(1, 2)])).unwrap();
    let route = model.instance.to_route().unwrap();
    assert_eq!(route.ends(), Some([Some(3), Some(5)]));
    assert_eq!(route.fixed_edges(), [(0, 1), (1, 2)]);
    assert_eq!(model.add_pins(&[(0, 0)]), Err(Error::NotQap));
}

#[test]
fn a_row_is_found_by_its_label_and_else_by_its_number() {
    let model = read("name,x,y\n3,0,0\nB,1,0\nB,2,0\nD,3,3", ANY);
    let find = |name| model.find(Side::Elements, name).map_err(|error| error.to_string());
    assert_eq!([find(" D"), find("3"), find("2")], [Ok(3), Ok(0), Ok(1)]);
    assert!(find("B").unwrap_err().contains("several stops"));
    assert!(find("5").unwrap_err().contains("a number from 1 to 4"));
}

#[test]
fn a_frame_is_refused_by_its_row() {
    let mut frame = DataFrame::new("the stops");
    frame.columns =
        [[0.0, 1.0], [2.0, f64::NAN]].map(|it| Column::Numbers(it.to_vec().into())).into();
    frame.headings = Some(vec!["x".into(), "y".into()]);
    let mut options = options();
    options.format = Some(Format::Points);
    let message = frame.read(&options).unwrap_err().to_string();
    assert!(message.starts_with("the stops, 2nd row: expected a number for y"), "{message}");
    frame.columns.push(Column::Text(Vec::new()));
    assert!(frame.read(&options).unwrap_err().to_string().contains("a column has 0 entries"));

    let north_of_the_pole = Matrix::new(1, 2, vec![91_i64, 0]).unwrap();
    let refusal = Model::points(north_of_the_pole, Metric::GreatCircle).err();
    assert_eq!(refusal, Some(Error::OffTheGlobe { point: 0 }));
}

#[test]
fn a_column_that_is_called_a_weight_is_no_end_of_an_arc() {
    for header in ["weight,u,v", "count,p,q"] {
        let model = read(format!("{header}\n5,10,20\n3,20,10"), LOP);
        assert_eq!((&*weights(&model), &*labels(&model)), ("0 5 / 3 0", "10|20"), "{header}");
    }
}

#[test]
fn an_equals_sign_ties_candidates() {
    let ballots = read_with("Ash > Elm = Oak\n2: Oak = Ash", "--format ballots");
    assert_eq!((&*weights(&ballots), &*labels(&ballots)), ("0 1 1 / 0 0 0 / 0 0 0", "Ash|Elm|Oak"));
}
