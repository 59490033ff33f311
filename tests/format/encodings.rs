//! What comes before parsing, for every reader.

use std::io::Read;

use extended_reach::format::read_instance;

use crate::ReadErrorKind::*;
use crate::*;

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    flate2::read::GzEncoder::new(bytes, Default::default()).read_to_end(&mut packed).unwrap();
    packed
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

/// The text as other systems save it.
pub fn forms(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let (head, tail) = text.as_bytes().split_at(text.len() / 2);
    vec![
        marked.clone().into(),
        [gzip(text.as_bytes()), vec![0; 512]].concat(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace('\n', " \n \n").into(),
        format!("\n\n{text}\x1a").into(),
        format!("```\n{text}```").into(),
        text.trim_end().into(),
        gzip(&utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        [gzip(head), gzip(tail)].concat(),
    ]
}

#[test]
fn every_sample_reads_the_same_in_every_form() {
    for (sample, problem) in SAMPLES {
        let sample = sample.replace("Mill", "Mühle 磨坊");
        let clean = read(&sample, problem);
        assert!(clean.warnings.is_empty(), "{:?}", clean.warnings);
        for form in forms(&sample) {
            let loaded = read(form, problem);
            assert_eq!((weights(&loaded), labels(&loaded)), (weights(&clean), labels(&clean)));
            assert!(loaded.warnings.is_empty(), "{:?}", loaded.warnings);
        }
        assert_eq!(weights(&read(sample.to_lowercase(), problem)), weights(&clean));
    }
}

#[test]
fn a_legacy_code_page_is_read_and_reported() {
    let loaded = read(b"name,x,y\nCaf\xc3\xa9,0,0\nK\xf6ln \x80,1,1", ANY);
    assert_eq!(labels(&loaded), "Café|Köln €");
    assert_warned(&loaded.warnings, "line 3 is not UTF-8");
}

#[test]
fn what_is_no_text_is_refused_by_name() {
    assert_refused(try_read(" \n", ANY), Malformed, 0, "empty");
    assert_refused(try_read(b"PK\x03\x04\x14\0", ANY), Unsupported, 0, "save the sheet as CSV");
    assert_refused(try_read(b"BZh91AY&SY\x9c\xe1", ANY), Unsupported, 0, "bzip2");
    assert_eq!(labels(&read("BZh91AY&SY,0", LOP)), "BZh91AY&SY");
    assert_refused(try_read([0, 0, 1, 2, 3], ANY), Unsupported, 0, "binary");
    assert_refused(try_read("x,y\n0,0\n1,1\0\n2,2", ANY), Malformed, 3, "NUL");
    assert_refused(try_read(b"\xff\xfe1\0\n\0\x00\xd8", ANY), Malformed, 2, "UTF-16");
    let packed = gzip(SAMPLES[0].0.as_bytes());
    assert_refused(try_read(&packed[..packed.len() - 4], ANY), Malformed, 0, "cut short");
    assert_refused(read_instance("input-that-is-missing", &Default::default()), Io, 0, "cannot");
}

#[test]
fn names_and_messages_hold_nothing_that_a_terminal_obeys() {
    assert_eq!(labels(&read("name,x,y\n\"a\nb\x1b[0m\",0,0", ANY)), "a b [0m");
    let message = try_read(format!("1\n\x1b{}", "z".repeat(9999)), ANY).unwrap_err().to_string();
    assert!(!message.contains('\x1b') && message.len() < 200, "{message}");
}
