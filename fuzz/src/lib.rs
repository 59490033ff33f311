//! What must hold for any input. A panic, a hang or a large allocation is a fault too.

use extended_reach::format::{self, Loaded, ReadOptions, SolutionFormat};
use extended_reach::{Backend, Kind, Problem};

/// The instance in `file`. A refusal must name the file.
pub fn read(file: &[u8], problem: Option<Kind>) -> Option<Loaded> {
    let mut options = ReadOptions::default();
    options.problem = problem;
    let result = format::read_instance_from(file, "input", &options);
    result.inspect_err(|error| assert!(error.to_string().starts_with("input"), "{error}")).ok()
}

/// If `file` is read, it holds the problem asked for, and it and its solutions read back.
pub fn check_instance(file: &[u8], problem: Option<Kind>) {
    let Some(loaded) = read(file, problem) else { return };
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
