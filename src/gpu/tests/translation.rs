//! Every variant of the shaders, in the language of every system, and the two rules of
//! `shaders/common.wgsl` as far as the text shows them. No adapter is needed.

use naga::back::{hlsl, msl, spv};
use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{Barrier, Block, Module, Statement};

use crate::gpu::plan::Width;
use crate::gpu::program::Task;

fn variants() -> impl Iterator<Item = (String, Module)> {
    let both = |task| [Width::I32, Width::I64].map(|width| (task, width));
    Task::ALL.into_iter().flat_map(both).map(|(task, width)| {
        (
            format!("{task:?} at {width:?}"),
            naga::front::wgsl::parse_str(&task.source(width)).unwrap(),
        )
    })
}

#[test]
fn every_variant_translates_to_spirv_msl_and_hlsl() {
    for (name, module) in variants() {
        let is_wide = name.ends_with("I64");
        let capabilities = if is_wide { Capabilities::SHADER_INT64 } else { Capabilities::empty() };
        let info =
            Validator::new(ValidationFlags::all(), capabilities).validate(&module).expect(&name);
        assert!(
            !spv::write_vec(&module, &info, &Default::default(), None).expect(&name).is_empty()
        );

        let options = msl::Options { lang_version: (2, 3), ..Default::default() };
        let (_, metal) =
            msl::write_string(&module, &info, &options, &Default::default()).expect(&name);

        // FXC ends at 5.1, and has no 64-bit integers.
        let shader_model = if is_wide { hlsl::ShaderModel::V6_0 } else { hlsl::ShaderModel::V5_1 };
        let (options, pipeline) =
            (hlsl::Options { shader_model, ..Default::default() }, Default::default());
        let direct =
            hlsl::Writer::new(String::new(), &options, &pipeline).write(&module, &info, None);

        let count = module.entry_points.len();
        assert_eq!(metal.entry_point_names.iter().flatten().count(), count, "{name}");
        assert_eq!(
            direct.expect(&name).entry_point_names.iter().flatten().count(),
            count,
            "{name}"
        );
    }
}

/// Walks a function in the order of its text.
struct Barriers<'a> {
    module: &'a Module,
    has_returned: bool,
    has_waited: bool,
}

impl Barriers<'_> {
    /// Whether `body` has a barrier, or which rule it breaks.
    fn of(module: &Module, body: &Block) -> Result<bool, &'static str> {
        let mut walk = Barriers { module, has_returned: false, has_waited: false };
        walk.block(body, false).map(|()| walk.has_waited)
    }

    fn block(&mut self, block: &Block, is_branch: bool) -> Result<(), &'static str> {
        block.iter().try_for_each(|statement| match statement {
            Statement::Block(inner) => self.block(inner, is_branch),
            Statement::If { accept, reject, .. } => {
                self.block(accept, true).and(self.block(reject, true))
            }
            Statement::Switch { cases, .. } => {
                cases.iter().try_for_each(|it| self.block(&it.body, true))
            }
            // Twice, as its end comes before its beginning too.
            Statement::Loop { body, continuing, .. } => {
                [body, continuing, body].into_iter().try_for_each(|it| self.block(it, is_branch))
            }
            Statement::Return { .. } => {
                self.has_returned = true;
                Ok(())
            }
            Statement::ControlBarrier(kind) | Statement::MemoryBarrier(kind)
                if kind.contains(Barrier::STORAGE) =>
            {
                Err("lanes talk through storage")
            }
            Statement::ControlBarrier(_) | Statement::WorkGroupUniformLoad { .. } => {
                self.wait(is_branch)
            }
            Statement::Call { function, .. }
                if Self::of(self.module, &self.module.functions[*function].body)? =>
            {
                self.wait(is_branch)
            }
            _ => Ok(()),
        })
    }

    fn wait(&mut self, is_branch: bool) -> Result<(), &'static str> {
        self.has_waited = true;
        match (self.has_returned, is_branch) {
            (true, _) => Err("a return before a barrier"),
            (_, true) => Err("a barrier in a branch"),
            _ => Ok(()),
        }
    }
}

#[test]
fn no_barrier_is_on_storage_in_a_branch_or_after_a_return() {
    for (name, module) in variants() {
        for entry in &module.entry_points {
            let verdict = Barriers::of(&module, &entry.function.body);
            assert!(verdict.is_ok(), "{name}, {}: {verdict:?}", entry.name);
        }
    }
    for (body, fault) in [
        ("storageBarrier();", "lanes talk through storage"),
        ("if flag { return; } wait();", "a return before a barrier"),
        ("loop { wait(); if flag { return; } }", "a return before a barrier"),
        ("if flag { wait(); }", "a barrier in a branch"),
    ] {
        let source = format!(
            "var<private> flag: bool; fn wait() {{ workgroupBarrier(); }}
             @compute @workgroup_size(1) fn main() {{ {body} }}"
        );
        let module = naga::front::wgsl::parse_str(&source).unwrap();
        assert_eq!(Barriers::of(&module, &module.entry_points[0].function.body), Err(fault));
    }
}
