//! How the library's messages name a setting in Python.

use extended_reach::format::Format;
use extended_reach::model::{Setting, Wording};

/// For a file, each setting is a keyword of `read`.
pub const FOR_FILES: Wording = Wording(keyword);

/// For data in memory, the function that is called says what the problem and the format are.
pub const FOR_DATA: Wording = Wording(|setting| match setting {
    Setting::Problem(problem) => format!("the data to `solve_{problem}`"),
    Setting::Format(Some(Format::Arcs)) => "the data to `feedback_arc_set`".into(),
    Setting::Format(Some(Format::Points)) => "the data as `points`".into(),
    Setting::Format(_) => "the data as an array".into(),
    other => keyword(other),
});

fn keyword(setting: Setting<'_>) -> String {
    match setting {
        Setting::Problem(problem) => format!("problem='{problem}'"),
        Setting::Missing(value) => format!("missing={value}"),
        Setting::Format(Some(format)) => format!("format='{format}'"),
        Setting::DecimalMark(mark) => format!("decimal_mark='{mark}'"),
        Setting::Columns(columns @ [_, ..]) => {
            let items = columns.iter().map(|&(role, column)| match column.parse::<usize>() {
                Ok(number) => format!("'{role}': {number}"),
                Err(_) if column.is_empty() => format!("'{role}': None"),
                Err(_) => format!("'{role}': '{column}'"),
            });
            format!("columns={{{}}}", Vec::from_iter(items).join(", "))
        }
        other => Wording::default().0(other),
    }
}
