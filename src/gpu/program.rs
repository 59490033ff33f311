//! The compiled shaders of one problem at one integer width, and the order of their passes.

use super::plan::{LANES, Plan, SIDE, Width};
use crate::problem::Kind;

const COMMON: &str = include_str!("../../shaders/common.wgsl");
const FOREST: &str = include_str!("../../shaders/forest.wgsl");
const LOP: &str = include_str!("../../shaders/lop.wgsl");
const TSP: &str = include_str!("../../shaders/tsp.wgsl");
const QAP: &str = include_str!("../../shaders/qap.wgsl");

/// Whether the shaders only read each binding.
const IS_READ_ONLY: [bool; 6] = [true, true, false, false, false, false];

/// The workgroups of a pass.
#[derive(Clone, Copy)]
enum Grid {
    /// One for each `LANES` changes.
    Changes,
    /// One for each `SIDE` columns of a table that is this many times n wide.
    Columns(u32),
    /// Enough for n × n cells, where an invocation takes a square of this side.
    Cells(u32),
    /// One for each tile of each neighbor.
    Tiles,
    /// One for each neighbor.
    Neighbors,
}

/// When a pass runs.
#[derive(Clone, Copy)]
enum Stage {
    /// In each job with changes.
    Follow,
    /// Once all changes are in.
    Rebuild,
    /// In each job with neighbors.
    Answer,
}

/// What a job has for the passes to do.
#[derive(Clone, Copy)]
pub(super) struct Load {
    pub changes: u32,
    pub rebuilds: bool,
    pub neighbors: u32,
}

/// A problem's shader files, and its entry points in the order in which they run.
fn recipe(kind: Kind) -> (String, Vec<(&'static str, Stage, Grid)>) {
    use {Grid::*, Stage::*};
    let (files, tables): (&[_], &[_]) = match kind {
        Kind::Lop => {
            (&[FOREST, LOP], &[("accumulate", Rebuild, Columns(1)), ("grow", Rebuild, Columns(1))])
        }
        Kind::Tsp => (
            &[FOREST, TSP],
            &[
                ("arrange", Rebuild, Cells(1)),
                ("reconnect", Rebuild, Cells(1)),
                ("grow", Rebuild, Columns(2)),
            ],
        ),
        Kind::Qap => (&[QAP], &[("follow", Follow, Cells(4)), ("tabulate", Rebuild, Cells(1))]),
    };
    let answers = [("search", Answer, Tiles), ("resolve", Answer, Neighbors)];
    (files.concat(), [&[("place", Follow, Changes)], tables, &answers].concat())
}

pub(super) struct Program {
    pub bindings: wgpu::BindGroupLayout,
    passes: Vec<(wgpu::ComputePipeline, Stage, Grid)>,
}

impl Program {
    pub(super) fn compile(device: &wgpu::Device, kind: Kind, width: Width) -> Self {
        let (files, passes) = recipe(kind);
        let (int, most) = match width {
            Width::I32 => ("i32", i32::MAX.into()),
            Width::I64 => ("i64", i64::MAX),
        };
        let prelude = format!("alias Int = {int};\nconst NONE: Int = -{most} - 1;\n");
        let source = wgpu::ShaderSource::Wgsl((prelude + COMMON + &files).into());
        let label = Some(kind.name());
        let module = device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source });

        let entry = |(binding, read_only)| wgpu::BindGroupLayoutEntry {
            binding,
            visibility: wgpu::ShaderStages::COMPUTE,
            ty: wgpu::BindingType::Buffer {
                ty: wgpu::BufferBindingType::Storage { read_only },
                has_dynamic_offset: false,
                min_binding_size: None,
            },
            count: None,
        };
        let entries = &(0..).zip(IS_READ_ONLY).map(entry).collect::<Vec<_>>();
        let bindings =
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label, entries });
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label,
            bind_group_layouts: &[Some(&bindings)],
            immediate_size: 0,
        });
        let pipeline = |entry_point| {
            device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some(entry_point),
                layout: Some(&layout),
                module: &module,
                entry_point: Some(entry_point),
                // The shaders write workgroup memory before they read it.
                compilation_options: wgpu::PipelineCompilationOptions {
                    zero_initialize_workgroup_memory: false,
                    ..Default::default()
                },
                cache: None,
            })
        };
        let passes = passes.into_iter().map(|(name, stage, grid)| (pipeline(name), stage, grid));
        Self { bindings, passes: passes.collect() }
    }

    /// Records the dispatches of a job.
    pub(super) fn record(&self, pass: &mut wgpu::ComputePass<'_>, plan: &Plan, load: Load) {
        let is_due = |stage| match stage {
            Stage::Follow => load.changes > 0,
            Stage::Rebuild => load.rebuilds,
            Stage::Answer => load.neighbors > 0,
        };
        for (pipeline, _, grid) in self.passes.iter().filter(|(_, stage, _)| is_due(*stage)) {
            let [x, y] = match *grid {
                Grid::Changes => [load.changes.div_ceil(LANES), 1],
                Grid::Columns(times) => [(times * plan.n).div_ceil(SIDE), 1],
                Grid::Cells(side) => [plan.n.div_ceil(side * SIDE); 2],
                Grid::Tiles => [plan.tiles, load.neighbors],
                Grid::Neighbors => [load.neighbors, 1],
            };
            pass.set_pipeline(pipeline);
            pass.dispatch_workgroups(x, y, 1);
        }
    }
}
