//! What depends on the process: its build, its drivers and its forks. The shaders and the faults
//! of a device are tested in `src/gpu/tests`.

use extended_reach::{Algorithm, Backend, Kind, Options, Report, generate, solve};

/// A small run on `backend`, which must end like the scalar one.
fn checked_run(backend: Backend) -> Report {
    let instance = generate::instance(Kind::Lop, 30, 1).unwrap();
    let [report, scalar] = [backend, Backend::Scalar].map(|backend| {
        let mut options = Options::default();
        (options.algorithm, options.backend, options.starts) = (Algorithm::MsEr, backend, Some(3));
        solve(&instance, &options).unwrap()
    });
    assert_eq!((&report.permutation, report.counters), (&scalar.permutation, scalar.counters));
    report
}

fn assert_falls_back(reason: &str) {
    let report = checked_run(Backend::Gpu);
    assert_eq!(Ok(report.backend), Backend::Auto.on_cpu());
    assert_eq!(report.fallback.as_deref(), Some(reason));
}

#[test]
fn auto_has_no_fallback_to_report() {
    let report = checked_run(Backend::Auto);
    assert_eq!((Ok(report.backend), report.fallback), (Backend::Auto.on_cpu(), None));
}

#[test]
#[cfg(not(feature = "gpu"))]
fn without_the_feature_the_cpu_serves() {
    assert_falls_back("this build lacks the gpu feature");
}

#[cfg(all(feature = "gpu", target_os = "linux"))]
mod process {
    use std::process::Command;

    use extended_reach::gpu::{self, Fallback};
    use extended_reach::{Metric, Move, Neighborhood, Tsp};

    use super::*;

    /// Runs `body` in a new process that runs only the calling test.
    fn alone(environment: &[(&str, &str)], body: fn()) {
        const MARK: &str = "EXTENDED_REACH_TEST_IS_ALONE";
        if std::env::var_os(MARK).is_some() {
            return body();
        }
        let output = Command::new(std::env::current_exe().unwrap())
            .args([std::thread::current().name().unwrap(), "--exact", "--include-ignored"])
            .env(MARK, "1")
            .envs(environment.iter().copied())
            .output()
            .unwrap();
        let log = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success() && log.contains("1 passed"), "{log}");
    }

    fn has_loaded_vulkan() -> bool {
        std::fs::read_to_string("/proc/self/maps").unwrap().contains("libvulkan")
    }

    #[test]
    fn without_an_adapter_the_cpu_serves() {
        alone(&[("VK_DRIVER_FILES", "/dev/null"), ("VK_ICD_FILENAMES", "/dev/null")], || {
            assert_eq!(gpu::adapters(), []);
            assert_falls_back("no GPU adapter was found");
            let instance = generate::instance(Kind::Qap, 9, 1).unwrap();
            assert_eq!(gpu::State::new(&instance).unwrap().fallback(), Some(&Fallback::NoAdapter));
            assert_ne!(gpu::state(&instance).unwrap().backend(), Backend::Gpu);
        });
    }

    #[test]
    #[ignore = "needs a GPU adapter"]
    fn the_environment_names_the_adapter_unless_the_caller_does() {
        alone(&[("WGPU_ADAPTER_NAME", "no such card")], || {
            assert_falls_back("no GPU adapter has the index or name \"no such card\"");
            let state = gpu::State::on(&generate::lop(9, 1).unwrap().into(), "0").unwrap();
            assert_eq!(state.adapter(), gpu::adapters().first());
        });
    }

    #[test]
    #[ignore = "needs a GPU adapter"]
    fn the_environment_restricts_the_drivers() {
        alone(&[("WGPU_BACKEND", "dx12")], || assert_falls_back("no GPU adapter was found"));
    }

    #[test]
    #[ignore = "needs a GPU adapter"]
    #[cfg(feature = "cli")]
    fn the_command_checks_every_shader_and_races_whole_runs() {
        let reach = |line: &str| {
            let output =
                Command::new(env!("CARGO_BIN_EXE_reach")).args(line.split(' ')).output().unwrap();
            (
                output.status.code(),
                String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
            )
        };
        let (code, printed) = reach("gpu --adapter 0 --max-size 50 --time-limit 0.1");
        assert_eq!((code, printed.matches("  ok\n").count()), (Some(0), 8), "{printed}");
        assert!(printed.contains("QAP n = 50, k = 12") && printed.contains("QAP n = 50, ms-er"));
        let (code, printed) = reach("gpu --adapter 77");
        assert!(code == Some(1) && printed.contains("index or name"), "{printed}");
        let (_, printed) =
            reach("solve samples/small.dat -a ms --starts 50 -j 1 --backend gpu --json");
        let result: serde_json::Value = serde_json::from_str(&printed).unwrap();
        assert!(result["gpu_submissions"].as_u64() > Some(0) && result["adapter"].is_string());
    }

    #[test]
    #[ignore = "needs a GPU adapter"]
    fn small_runs_load_no_driver() {
        alone(&[], || {
            checked_run(Backend::Auto);
            let mut options = Options::default();
            (options.algorithm, options.starts) = (Algorithm::MsEr, Some(1));
            solve(&generate::lop(256, 1).unwrap(), &options).unwrap();
            assert!(!has_loaded_vulkan());
            assert_eq!(checked_run(Backend::Gpu).backend, Backend::Gpu);
            assert!(has_loaded_vulkan());
        });
    }

    #[test]
    #[ignore = "needs a GPU adapter"]
    fn adapters_are_listed_with_hardware_first() {
        let adapters = gpu::adapters();
        assert!(!adapters.is_empty() && adapters.is_sorted_by_key(|adapter| adapter.is_software));
        for adapter in adapters {
            assert_eq!(adapter.is_software, adapter.kind == "software");
            assert!(adapter.is_software || !adapter.name.contains("llvmpipe"));
            assert_eq!(adapter.api, "vulkan");
        }
    }

    #[test]
    #[ignore = "needs a GPU adapter"]
    #[allow(unsafe_code)]
    fn without_memory_for_the_buffers_the_cpu_serves() {
        alone(&[], || {
            let points: Vec<_> = (0..2500).map(|at| [at % 50, at / 50].map(f64::from)).collect();
            let tour = |n| Tsp::from_points(&points[..n], Metric::Manhattan).unwrap().into();
            assert_eq!(gpu::state(&tour(9)).unwrap().backend(), Backend::Gpu);

            // Room for the CPU's state, but not for the GPU's 125 MB of tables.
            let status = std::fs::read_to_string("/proc/self/status").unwrap();
            let mut words = status.split_whitespace().skip_while(|&word| word != "VmSize:");
            let cap = words.nth(1).unwrap().parse::<libc::rlim_t>().unwrap() * 1024 + (110 << 20);
            let limit = libc::rlimit { rlim_cur: cap, rlim_max: cap };
            // SAFETY: `limit` is valid for the read.
            assert_eq!(unsafe { libc::setrlimit(libc::RLIMIT_AS, &limit) }, 0);

            let mut state = gpu::State::new(&tour(2500)).unwrap();
            assert_eq!(state.fallback(), Some(&Fallback::OutOfMemory));
            let mut second = [None];
            state.best_second_moves(&[Move { i: 1, j: 2, gain: 0 }], &mut second).unwrap();
            assert_eq!(second[0], Some(state.best_second_move(1, 2).unwrap().unwrap()));
        });
    }

    #[test]
    #[ignore = "needs a GPU adapter"]
    #[allow(unsafe_code)]
    fn a_forked_child_leaves_the_device_alone() {
        alone(&[], || {
            let mut state = gpu::State::new(&generate::lop(9, 1).unwrap().into()).unwrap();
            let second_move = |state: &mut gpu::State| {
                let mut second = [None];
                state.best_second_moves(&[Move { i: 0, j: 1, gain: 0 }], &mut second).unwrap();
                second[0].unwrap()
            };
            let expected = second_move(&mut state);
            // SAFETY: the other threads are idle, and the child leaves through `_exit`.
            let child = unsafe { libc::fork() };
            if child == 0 {
                // SAFETY: no preconditions. It turns a hang into a failure.
                unsafe { libc::alarm(30) };
                let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(move || {
                    assert_eq!(second_move(&mut state), expected);
                    assert_eq!(state.fallback(), Some(&Fallback::Forked));
                    assert_falls_back("the GPU cannot be used after a fork");
                }));
                // SAFETY: no preconditions.
                unsafe { libc::_exit(outcome.is_err().into()) }
            }
            let mut status = -1;
            // SAFETY: `status` is valid for the write.
            assert_eq!((unsafe { libc::waitpid(child, &mut status, 0) }, status), (child, 0));
            assert_eq!((second_move(&mut state), state.backend()), (expected, Backend::Gpu));
        });
    }
}
