//! The compiled shaders of one task at one integer width, and the order of their passes.

use super::plan::{LANES, Plan, SIDE, Width};
use crate::problem::Kind;

const COMMON: &str = include_str!("../../shaders/common.wgsl");
const SECONDS: &str = include_str!("../../shaders/seconds.wgsl");
const STARTS: &str = include_str!("../../shaders/starts.wgsl");
const FOREST: &str = include_str!("../../shaders/forest.wgsl");
const LOP: &str = include_str!("../../shaders/lop.wgsl");
const TSP: &str = include_str!("../../shaders/tsp.wgsl");
const QAP: &str = include_str!("../../shaders/qap.wgsl");

/// Whether the shaders only read each binding.
const IS_READ_ONLY: [bool; 6] = [true, true, false, false, false, false];

/// What a program is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Task {
    /// The second moves of many neighbors.
    Seconds(Kind),
    /// Whole starts of the QAP.
    Starts,
}

/// The workgroups of a pass.
#[derive(Clone, Copy)]
enum Grid {
    /// An invocation for each item.
    Items,
    /// A workgroup for each item.
    Groups,
    /// One for each tile of each item.
    Tiles,
    /// One for each `SIDE` columns of a table that is this many times n wide.
    Columns(u32),
    /// Enough for the n × n cells of each slot, where an invocation takes a square of this side.
    Cells(u32),
}

/// The passes that run together, and what their items are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    /// Takes in changed positions, or new starts.
    Admit,
    /// Builds the tables anew, once all changes are in.
    Rebuild,
    /// Moves each slot on.
    Turn,
    /// Writes what is asked of each neighbor or slot.
    Answer,
}

impl Task {
    pub(super) const ALL: [Self; 4] = [
        Self::Seconds(Kind::Lop),
        Self::Seconds(Kind::Tsp),
        Self::Seconds(Kind::Qap),
        Self::Starts,
    ];

    pub(super) fn source(self, width: Width) -> String {
        let (int, most) = match width {
            Width::I32 => ("i32", i32::MAX.into()),
            Width::I64 => ("i64", i64::MAX),
        };
        let files: &[_] = match self {
            Self::Seconds(Kind::Lop) => &[SECONDS, FOREST, LOP],
            Self::Seconds(Kind::Tsp) => &[SECONDS, FOREST, TSP],
            Self::Seconds(Kind::Qap) => &[SECONDS, QAP],
            Self::Starts => &[STARTS, QAP],
        };
        format!("alias Int = {int};\nconst NONE: Int = -{most} - 1;\n{COMMON}{}", files.concat())
    }

    /// The entry points, in the order in which they run.
    fn passes(self) -> Vec<(&'static str, Stage, Grid)> {
        use {Grid::*, Stage::*};
        let forest = |wide| [("grow", Rebuild, Columns(wide)), ("crown", Rebuild, Columns(wide))];
        let tables = match self {
            Self::Seconds(Kind::Lop) => {
                [&[("accumulate", Rebuild, Columns(1))], &forest(1)[..]].concat()
            }
            Self::Seconds(Kind::Tsp) => {
                [[("arrange", Rebuild, Cells(1)), ("reconnect", Rebuild, Cells(1))], forest(2)]
                    .concat()
            }
            Self::Seconds(Kind::Qap) => {
                vec![("follow", Admit, Cells(4)), ("tabulate", Rebuild, Cells(1))]
            }
            Self::Starts => {
                return vec![
                    ("admit", Admit, Groups),
                    ("decide", Turn, Groups),
                    ("place", Turn, Items),
                    ("follow", Turn, Cells(4)),
                    ("tabulate", Turn, Cells(1)),
                    ("seal", Answer, Items),
                ];
            }
        };
        let answers = [("search", Answer, Tiles), ("resolve", Answer, Groups)];
        [&[("place", Admit, Items)], &tables[..], &answers].concat()
    }
}

pub(super) struct Program {
    layout: wgpu::BindGroupLayout,
    passes: Vec<(wgpu::ComputePipeline, Stage, Grid)>,
}

impl Program {
    pub(super) fn compile(device: &wgpu::Device, task: Task, width: Width) -> Self {
        let (label, source) = (None, wgpu::ShaderSource::Wgsl(task.source(width).into()));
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
        let compiled = |(name, stage, grid)| (pipeline(name), stage, grid);
        Self { layout: bindings, passes: task.passes().into_iter().map(compiled).collect() }
    }

    /// The `buffers`, in the order of their bindings.
    pub(super) fn bind(
        &self,
        device: &wgpu::Device,
        buffers: [&wgpu::Buffer; IS_READ_ONLY.len()],
    ) -> wgpu::BindGroup {
        let entries = (0..).zip(buffers).map(|(binding, buffer)| wgpu::BindGroupEntry {
            binding,
            resource: buffer.as_entire_binding(),
        });
        let (layout, entries) = (&self.layout, &Vec::from_iter(entries));
        device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries })
    }

    /// Records the dispatches of a `stage` for so many `items`, unless there are none.
    pub(super) fn record(
        &self,
        pass: &mut wgpu::ComputePass<'_>,
        plan: &Plan,
        stage: Stage,
        items: usize,
    ) {
        let items = items as u32;
        let slots = if stage == Stage::Turn { items } else { 1 };
        for (pipeline, _, grid) in self.passes.iter().filter(|it| it.1 == stage && items > 0) {
            let [x, y, z] = match *grid {
                Grid::Items => [items.div_ceil(LANES), 1, 1],
                Grid::Groups => [items, 1, 1],
                Grid::Tiles => [plan.tiles, items, 1],
                Grid::Columns(times) => [(times * plan.n).div_ceil(SIDE), 1, 1],
                Grid::Cells(side) => {
                    let across = plan.n.div_ceil(side * SIDE);
                    [across, across, slots]
                }
            };
            pass.set_pipeline(pipeline);
            pass.dispatch_workgroups(x, y, z);
        }
    }
}
