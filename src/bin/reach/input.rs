//! Reading the instance and the solution that a command names.

use std::io;
use std::path::Path;

use extended_reach::Kind;
use extended_reach::format::{self, Loaded, ReadOptions, Solution};

use crate::console::{self, STDIN, is_dash};
use crate::constraints::Constraints;
use crate::failure::{Failure, Result};
use crate::reading::Reading;

/// The files of a command that works on one instance.
pub struct Files<'a> {
    pub instance: &'a Path,
    /// The second table of a QAP that comes as two files.
    pub second_table: Option<&'a Path>,
    pub solution: Option<&'a Path>,
    pub problem: Option<Kind>,
    pub reading: &'a Reading,
    /// Whether `--cut` is given.
    pub needs_arcs: bool,
    pub constraints: &'a Constraints,
}

impl Files<'_> {
    /// Reads the instance and passes its warnings on. It always has a name.
    pub fn read_instance(&self) -> Result<Loaded> {
        if is_dash(self.instance) && self.solution.is_some_and(is_dash) {
            return Err(Failure::usage("the instance and the solution cannot both be `-`"));
        }
        if self.constraints.layout.linear.as_deref().is_some_and(is_dash)
            && (is_dash(self.instance) || self.solution.is_some_and(is_dash))
        {
            return Err(Failure::usage("--linear and another input cannot both be `-`"));
        }
        let (route, mut options) = (&self.constraints.route, self.reading.options());
        (options.problem, options.missing) = (self.problem, route.missing);
        if let Some(flag) = route.flag()
            && (options.problem.get_or_insert(Kind::Tsp) != &Kind::Tsp
                || self.second_table.is_some())
        {
            return Err(Failure::usage(format!("{flag} needs a TSP")));
        }
        let loaded = match self.second_table {
            None => read_instance(self.instance, &options)?,
            Some(_) if self.problem.is_some_and(|problem| problem != Kind::Qap) => {
                return Err(Failure::usage("only a QAP comes as two files"));
            }
            Some(second) if is_dash(self.instance) || is_dash(second) => {
                return Err(Failure::usage("a QAP on standard input must hold both of its tables"));
            }
            Some(second) => format::read_qap_tables_with(self.instance, second, &options)?,
        };
        if self.needs_arcs && loaded.instance.kind() != Kind::Lop {
            return Err(Failure::needs("--cut", "LOP", &loaded.instance));
        }
        let mut loaded = self.constraints.apply(loaded)?;
        loaded.name.get_or_insert_with(|| name_of(self.instance));
        loaded.warnings.iter().for_each(console::warn);
        Ok(loaded)
    }
}

pub fn read_instance(path: &Path, options: &ReadOptions) -> Result<Loaded> {
    Ok(if is_dash(path) {
        format::read_instance_from(io::stdin().lock(), STDIN, options)?
    } else {
        format::read_instance(path, options)?
    })
}

/// Reads a solution and passes its warnings on.
pub fn read_solution(path: &Path, loaded: &Loaded) -> Result<Solution> {
    let solution = if is_dash(path) {
        format::read_solution_from(io::stdin().lock(), STDIN, loaded)?
    } else {
        format::read_solution(path, loaded)?
    };
    solution.warnings.iter().for_each(console::warn);
    Ok(solution)
}

/// A file's name without its extension, nor that of gzip.
pub fn name_of(path: &Path) -> String {
    let name = if is_dash(path) { Path::new(STDIN) } else { without_gz(path) };
    name.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

pub fn without_gz(path: &Path) -> &Path {
    let is_gzip = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    path.file_stem().filter(|_| is_gzip).map_or(path, Path::new)
}
