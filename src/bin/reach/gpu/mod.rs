//! `reach gpu`

#[cfg(feature = "gpu")]
mod check;
#[cfg(feature = "gpu")]
mod race;

use std::time::Duration;

use crate::failure::{Failure, Result};
use crate::flags;

#[derive(clap::Args)]
pub struct Args {
    /// The GPU: its index in `reach info`, or a part of its name [default: the first that serves]
    #[arg(long, value_name = "INDEX|NAME")]
    adapter: Option<String>,

    /// Only check the shaders, and measure nothing
    #[arg(long)]
    check: bool,

    /// How long each whole run lasts
    #[arg(short, long, value_name = "SECONDS", value_parser = flags::seconds, default_value = "2")]
    time_limit: Duration,

    /// The CPU's threads in a whole run [default: all cores]
    #[arg(short = 'j', long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    threads: usize,

    /// Measure no instance larger than this
    #[arg(long, value_name = "N")]
    max_size: Option<usize>,
}

#[cfg(not(feature = "gpu"))]
pub fn run(_: &Args) -> Result {
    Err(Failure::Input("this build lacks the gpu feature: build with `--features gpu`".into()))
}

#[cfg(feature = "gpu")]
pub fn run(args: &Args) -> Result {
    use extended_reach::{Backend, Kind, Options, generate};

    use crate::console::{self, field, printable};

    let mut options = Options::default();
    (options.backend, options.threads) = (Backend::Gpu, args.threads);
    options.adapter.clone_from(&args.adapter);
    let probe = state(&generate::instance(Kind::Lop, 2, 0)?, &options)?;
    let adapter = probe.adapter().ok_or_else(|| {
        Failure::Input(probe.fallback().map(ToString::to_string).unwrap_or_default())
    })?;
    // Another adapter must not stand in for this one where it fails.
    options.adapter.get_or_insert_with(|| adapter.name.clone());
    console::print(|out| {
        let (name, kind, api) = (printable(&adapter.name), &adapter.kind, &adapter.api);
        field(out, "adapter", format_args!("{name} ({kind}, {api})"))?;
        let note = "this adapter runs on the CPU, so its times say nothing about a GPU";
        if adapter.is_software { field(out, "note", note) } else { Ok(()) }
    })?;
    check::run(&options)?;
    if args.check {
        return Ok(());
    }
    options.time_limit = Some(args.time_limit);
    race::run(&options, args.max_size.unwrap_or(usize::MAX))
}

#[cfg(feature = "gpu")]
fn state(
    instance: &extended_reach::Instance,
    options: &extended_reach::Options,
) -> Result<extended_reach::gpu::State> {
    use extended_reach::gpu::State;
    Ok(options
        .adapter
        .as_ref()
        .map_or_else(|| State::new(instance), |it| State::on(instance, it))?)
}
