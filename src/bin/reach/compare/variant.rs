//! An algorithm with settings of its own, written `ms-er:order=random:sideways=10`.

use std::str::FromStr;

use clap::Parser;
use extended_reach::{Algorithm, Options};

use crate::flags::Method;

#[derive(Clone)]
pub struct Variant {
    pub label: String,
    algorithm: Algorithm,
    method: Method,
}

/// The settings are the method flags without their dashes.
#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct Settings {
    #[command(flatten)]
    method: Method,
}

impl FromStr for Variant {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut parts = text.trim().split(':');
        let name = parts.next().unwrap_or_default();
        let algorithm = name.parse::<Algorithm>().map_err(|error| error.to_string())?;
        let settings = Settings::try_parse_from(parts.map(|setting| format!("--{setting}")));
        let Settings { method } = settings.map_err(|error| {
            let message = error.to_string();
            let cause = message.trim_start_matches("error: ").split("\n\n").next();
            cause.unwrap_or_default().trim_end().to_owned()
        })?;
        Ok(Self { label: text.trim().to_owned(), algorithm, method })
    }
}

impl Variant {
    pub fn apply(&self, options: &mut Options) {
        options.algorithm = self.algorithm;
        self.method.apply(options);
    }
}
