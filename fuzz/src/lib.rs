//! What must hold for any input. A panic, a hang or a large allocation is a fault too.

use extended_reach::format::{
    self, DecimalMark, Format, Loaded, ReadOptions, Role, SolutionFormat,
};
use extended_reach::{Backend, Kind, Problem};

const COLUMNS: [&[(Role, &str)]; 8] = [
    &[(Role::Name, "1")],
    &[(Role::Name, "")],
    &[(Role::X, "2"), (Role::Y, "3")],
    &[(Role::Lat, "a"), (Role::Lon, "a"), (Role::Name, "2")],
    &[(Role::X, "1"), (Role::Y, "1"), (Role::Z, "1")],
    &[(Role::From, "3"), (Role::To, "b"), (Role::Weight, "1")],
    &[(Role::Weight, "a")],
    &[(Role::Weight, "")],
];

/// The options that two bytes of the input choose. Each is left open half of the time.
pub fn options(problem: Option<Kind>, [first, second]: [u8; 2]) -> ReadOptions {
    let pick = |bits: u8, count: usize| (bits & 1 == 1).then_some(usize::from(bits >> 1) % count);
    let mut options = ReadOptions::default();
    options.problem = problem;
    options.format = pick(first & 31, Format::ALL.len()).map(|at| Format::ALL[at]);
    options.missing = pick(first >> 5, 3).map(|at| [0.0, -1.0, 9.5][at]);
    options.decimal_mark = pick(second >> 6, 2).map(|at| DecimalMark::ALL[at]);
    let columns = pick(second & 15, COLUMNS.len()).map_or(&[][..], |at| COLUMNS[at]);
    options.columns.extend(columns.iter().map(|&(role, column)| (role, column.into())));
    options
}

/// The instance in `file`. A refusal must name the file.
pub fn read(file: &[u8], problem: Option<Kind>) -> Option<Loaded> {
    read_with(file, &options(problem, [0; 2]))
}

fn read_with(file: &[u8], options: &ReadOptions) -> Option<Loaded> {
    let result = format::read_instance_from(file, "input", options);
    result.inspect_err(|error| assert!(error.to_string().starts_with("input"), "{error}")).ok()
}

/// Checks `file` for each of `problems`, as it is and with the options that its first two bytes
/// choose for the rest.
pub fn check_instances(file: &[u8], problems: &[Option<Kind>]) {
    for &problem in problems {
        check_instance(file, &options(problem, [0; 2]));
        if let Some((&choice, rest)) = file.split_first_chunk() {
            check_instance(rest, &options(problem, choice));
        }
    }
}

/// If `file` is read, it holds the problem asked for, its reading is told in one line, and it and
/// its solutions read back.
pub fn check_instance(file: &[u8], options: &ReadOptions) {
    let (Some(loaded), problem) = (read_with(file, options), options.problem) else { return };
    assert!(loaded.read_as.as_ref().is_some_and(|line| !line.contains(char::is_control)));
    let instance = &loaded.instance;
    assert!(problem.is_none_or(|kind| kind == instance.kind()));
    let mut order = Vec::from_iter((0..instance.size()).rev());
    if instance.evaluate(&order).is_err() {
        // A state keeps the fixed edges, but perhaps not to the roads.
        order = instance.state(Backend::Scalar).unwrap().permutation().to_vec();
    }

    let mut written = Vec::new();
    format::write_instance(&mut written, instance).unwrap();
    let again = read(&written, None).expect("what is written reads back").instance;
    assert_eq!((again.kind(), again.size()), (instance.kind(), instance.size()));
    assert_eq!(again.evaluate(&order).is_ok(), instance.evaluate(&order).is_ok());
    if instance.evaluate(&order).is_err() {
        return;
    } else if instance.scale().is_exact() {
        let [first, second] =
            [instance, &again].map(|each| each.scale().to_text(each.evaluate(&order).unwrap()));
        assert_eq!(first, second);
    }
    check_solution(&loaded, &order);
}

/// `permutation` reads back from every format.
pub fn check_solution(loaded: &Loaded, permutation: &[usize]) {
    use SolutionFormat::*;
    for form in [Tour, Sln, List, Csv, Json] {
        let mut written = Vec::new();
        format::write_solution(&mut written, form, loaded, permutation).unwrap();
        let again = format::read_solution_from(&written[..], "written", loaded);
        assert_eq!(again.unwrap().permutation, permutation, "{form:?}");
    }
}
