//! The instances of a comparison: files, folders and generated sets.

use std::fs;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use extended_reach::{Instance, Kind, Problem, Scale, Sense, generate};

use super::best_known::{Best, BestKnown};
use crate::failure::{Failure, Result};
use crate::{console, flags, input};

/// Files that lie beside instances in a folder.
const OTHER_EXTENSIONS: [&str; 6] = ["sln", "tour", "json", "svg", "md", "log"];

#[derive(clap::Args)]
#[command(next_help_heading = "Instances")]
pub struct Selection {
    /// Instance files, and folders of them; each folder is a set
    #[arg(value_name = "PATH", required_unless_present = "generate")]
    paths: Vec<PathBuf>,

    /// A set of random instances for each size, such as qap:100,150
    #[arg(short, long, value_name = "PROBLEM:N[,N]...")]
    generate: Vec<Family>,

    /// The instances in each generated set, with the seeds 1, 2 and so on
    #[arg(long, value_name = "N", default_value_t = 10, requires = "generate")]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
    instances: u64,

    /// The problem, where the files do not tell
    #[arg(short, long, value_parser = flags::problem(), ignore_case = true)]
    problem: Option<Kind>,

    /// Leave out instances with a smaller n
    #[arg(long, value_name = "N")]
    min_size: Option<usize>,

    /// Leave out instances with a larger n
    #[arg(long, value_name = "N")]
    max_size: Option<usize>,
}

#[derive(Clone)]
struct Family {
    kind: Kind,
    sizes: Vec<usize>,
}

impl FromStr for Family {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let family = text.split_once(':').and_then(|(kind, sizes)| {
            let sizes = sizes.split(',').map(|n| n.parse().ok()).collect::<Option<_>>()?;
            Some(Self { kind: kind.parse().ok()?, sizes })
        });
        family.ok_or("expected lop, tsp or qap, a colon and sizes, such as lop:100,150")
    }
}

pub struct Subject {
    pub set: String,
    pub name: String,
    pub kind: Kind,
    pub n: usize,
    pub sense: Sense,
    pub scale: Scale,
    pub best_known: Option<i64>,
    /// The objective from which gaps are measured as shares: 0, or else that of a LOP's order that
    /// goes against nothing, if the table gives feedback arc sets.
    pub origin: i64,
    source: Source,
}

enum Source {
    File(PathBuf, Instance),
    /// Made anew for each run, which costs little and keeps large sets out of memory.
    Generated {
        seed: u64,
    },
}

impl Subject {
    fn new(set: String, name: String, like: &Instance, source: Source) -> Self {
        let (kind, n, sense, scale) = (like.kind(), like.size(), like.sense(), like.scale());
        Self { set, name, kind, n, sense, scale, best_known: None, origin: 0, source }
    }

    pub fn file(&self) -> Option<&Path> {
        match &self.source {
            Source::File(path, _) => Some(path),
            Source::Generated { .. } => None,
        }
    }

    pub fn instance(&self) -> extended_reach::Result<Instance> {
        match &self.source {
            Source::File(_, instance) => Ok(instance.clone()),
            Source::Generated { seed } => generate::instance(self.kind, self.n, *seed),
        }
    }
}

impl Selection {
    /// At least one instance. `own_files` are the comparison's, and no instances even in a folder.
    pub fn gather(&self, table: Option<&BestKnown>, own_files: &[&Path]) -> Result<Vec<Subject>> {
        let own_files: Vec<_> = own_files.iter().flat_map(fs::canonicalize).collect();
        let mut subjects = Vec::new();
        for path in &self.paths {
            if !path.is_dir() {
                subjects.extend(self.read(path)?);
                continue;
            }
            for file in instance_files(path, &own_files)? {
                match self.read(&file) {
                    Ok(subject) => subjects.extend(subject),
                    Err(failure) => console::warn(format_args!("left out {failure}")),
                }
            }
        }
        for Family { kind, sizes } in &self.generate {
            for &n in sizes.iter().filter(|&&n| self.takes_size(n)) {
                let (set, like) = (format!("{kind}-{n}"), generate::instance(*kind, n, 1)?);
                subjects.extend((1..=self.instances).map(|seed| {
                    let source = Source::Generated { seed };
                    Subject::new(set.clone(), format!("{set}-{seed}"), &like, source)
                }));
            }
        }
        if subjects.is_empty() {
            return Err(Failure::Input("no instance to compare on: check paths and sizes".into()));
        }
        if let Some(table) = table {
            look_up(&mut subjects, table);
        }
        Ok(subjects)
    }

    fn takes_size(&self, n: usize) -> bool {
        (self.min_size.unwrap_or(0)..=self.max_size.unwrap_or(usize::MAX)).contains(&n)
    }

    fn read(&self, path: &Path) -> Result<Option<Subject>> {
        let mut options = crate::reading::read_options();
        options.problem = self.problem;
        let loaded = input::read_instance(path, &options)?;
        if !self.takes_size(loaded.instance.size()) {
            return Ok(None);
        }
        loaded.warnings.iter().for_each(console::warn);
        let whole = fs::canonicalize(path).ok();
        let folder = whole.as_deref().and_then(Path::parent).and_then(Path::file_name);
        let set = folder.map_or("files".into(), |name| name.to_string_lossy().into_owned());
        let source = Source::File(path.to_owned(), loaded.instance.clone());
        Ok(Some(Subject::new(set, input::name_of(path), &loaded.instance, source)))
    }
}

fn instance_files(folder: &Path, own_files: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let listed = fs::read_dir(folder).and_then(|all| all.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<PathBuf> =
        listed.map_err(|error| Failure::Input(format!("{}: {error}", folder.display())))?;
    files.retain(|file| {
        let name = input::name_of(file).to_lowercase();
        let extension = input::without_gz(file).extension().unwrap_or_default();
        let is_other = OTHER_EXTENSIONS.iter().any(|other| extension.eq_ignore_ascii_case(other));
        let is_own = fs::canonicalize(file).is_ok_and(|file| own_files.contains(&file));
        file.is_file() && !is_other && !is_own && !name.starts_with('.') && name != "readme"
    });
    files.sort();
    Ok(files)
}

fn look_up(subjects: &mut [Subject], table: &BestKnown) {
    for subject in subjects.iter_mut() {
        let file_name = subject.file().and_then(Path::file_name).and_then(|name| name.to_str());
        let find = |name| table.get(name, subject.kind, subject.n);
        let best = find(&subject.name).or_else(|| find(file_name?));
        subject.best_known = best.map(|best| match best {
            Best::Objective(objective) => objective.scaled(subject.scale, subject.sense),
            Best::Against(weight) => {
                subject.origin = subject.instance().ok().and_then(|it| it.against(0)).unwrap_or(0);
                subject.origin.saturating_sub(weight.scaled(subject.scale, Sense::Minimize))
            }
        });
    }
    let mut unknown = subjects.iter().filter(|subject| subject.best_known.is_none());
    if let Some(Subject { name, .. }) = unknown.next() {
        let others = match unknown.count() {
            0 => String::new(),
            more => format!(" and {more} more"),
        };
        console::warn(format_args!("no best known value for {name}{others}: using the best found"));
    }
}
