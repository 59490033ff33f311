//! `reach info`

use extended_reach::{Backend, Graph, Lop, Qap, Tsp};
use serde::Serialize;

use crate::console::{self, field, printable};
use crate::failure::Result;
use crate::flags;

#[derive(clap::Args)]
pub struct Args {
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Info {
    version: &'static str,
    cores: usize,
    backends: Vec<&'static str>,
    default_backend: &'static str,
    gpu_feature: bool,
    adapters: Vec<Adapter>,
    max_n: MaxSizes,
}

#[derive(Serialize)]
struct Adapter {
    name: String,
    kind: String,
    api: String,
    is_software: bool,
}

#[derive(Serialize)]
struct MaxSizes {
    lop: usize,
    graph: usize,
    tsp_matrix: usize,
    tsp_points: usize,
    qap: usize,
}

pub fn run(args: &Args) -> Result {
    let info = Info {
        version: env!("CARGO_PKG_VERSION"),
        cores: flags::cores(),
        backends: Backend::available().into_iter().map(Backend::name).collect(),
        default_backend: Backend::Auto.on_cpu()?.name(),
        gpu_feature: cfg!(feature = "gpu"),
        adapters: adapters(),
        max_n: MaxSizes {
            lop: Lop::MAX_SIZE,
            graph: Graph::MAX_SIZE,
            tsp_matrix: Tsp::MAX_MATRIX_SIZE,
            tsp_points: Tsp::MAX_POINTS,
            qap: Qap::MAX_SIZE,
        },
    };
    if args.json {
        return console::print_json(&info);
    }
    console::print(|out| {
        field(out, "version", info.version)?;
        field(out, "cores", info.cores)?;
        let (backends, default) = (info.backends.join(", "), info.default_backend);
        field(out, "back ends", format_args!("{backends} (auto takes {default})"))?;
        if !info.gpu_feature {
            field(out, "gpu", "not in this build; add `--features gpu`")?;
        } else if info.adapters.is_empty() {
            field(out, "gpu", "no adapter found")?;
        }
        for (index, Adapter { name, kind, api, is_software }) in info.adapters.iter().enumerate() {
            let note = if *is_software { "; auto never takes it" } else { "" };
            field(
                out,
                &format!("gpu {index}"),
                format_args!("{} ({kind}, {api}{note})", printable(name)),
            )?;
        }
        let MaxSizes { lop, graph, tsp_matrix, tsp_points, qap } = info.max_n;
        let sizes = format!(
            "LOP {lop} or {graph} as a graph, QAP {qap}, TSP {tsp_matrix} or {tsp_points} as points"
        );
        field(out, "largest n", sizes)
    })
}

#[cfg(feature = "gpu")]
fn adapters() -> Vec<Adapter> {
    use extended_reach::gpu;
    let describe = |gpu::Adapter { name, kind, api, is_software, .. }| Adapter {
        name,
        kind,
        api,
        is_software,
    };
    gpu::adapters().into_iter().map(describe).collect()
}

#[cfg(not(feature = "gpu"))]
fn adapters() -> Vec<Adapter> {
    Vec::new()
}
