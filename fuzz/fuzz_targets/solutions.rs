//! Solutions in every form and linear costs, of instances with and without labels.
#![no_main]

use std::sync::LazyLock;

use extended_reach::Problem;
use extended_reach::format::{Loaded, read_linear_from, read_solution_from};

static INSTANCES: LazyLock<[Loaded; 6]> = LazyLock::new(|| {
    [
        "1\n0",
        "name,x,y\na,0,0\nb,3,0\nc,3,4\nd,0,4",
        "id,x,y\n3,0,0\n1,1,0\n2,2,2",
        ",P,Q,R\nP,0,1,0\nQ,0,0,2\nR,4,0,0\n,a,b,c\na,0,1,10\nb,100,0,3\nc,7,50,0",
        ",P,Q\nP,0,1\nQ,4,0\n,a,b,c\na,0,1,10\nb,100,0,3\nc,7,50,0",
        ",P,Q,R\nP,0,1,0\nQ,0,0,2\nR,4,0,0\n,a,b\na,0,1\nb,100,0",
    ]
    .map(|file| extended_reach_fuzz::read(file.as_bytes(), None).unwrap())
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    for loaded in &*INSTANCES {
        match read_linear_from(data, "input", loaded) {
            Ok(priced) => assert_eq!(priced.instance.size(), loaded.instance.size()),
            Err(error) => assert!(error.to_string().starts_with("input"), "{error}"),
        }
        match read_solution_from(data, "input", loaded) {
            Ok(found) => {
                assert_eq!(loaded.instance.evaluate(&found.permutation), Ok(found.objective))
            }
            Err(error) => assert!(error.to_string().starts_with("input"), "{error}"),
        }
    }
});
