//! PrefLib's rankings.

use extended_reach::format::ReadErrorKind::*;

use super::*;

const HEAD: &str = "# TITLE: Trees\n# NUMBER ALTERNATIVES: 3\n# ALTERNATIVE NAME 1: Ash\n\
                    # ALTERNATIVE NAME 3: Oak: the old one\n";

#[test]
fn a_voter_counts_for_the_pairs_that_they_order() {
    for (ballots, expected) in [
        ("4: 1,2,3\n3: 2,3,1\n", "0 4 4 / 3 0 7 / 3 0 0"),
        ("4: 3, 1\n1: 2\n5:\n", "0 0 0 / 0 0 0 / 4 0 0"),
        ("2: {1,3},2\n1: 2,{ 3 , 1 }\n", "0 2 0 / 1 0 1 / 0 2 0"),
        ("2: {2},{1},{}\n7: {1,2,3}\n", "0 0 0 / 2 0 0 / 0 0 0"),
    ] {
        let loaded = read(format!("{HEAD}{ballots}"), ANY);
        assert_eq!(weights(&loaded), expected);
        assert_eq!(
            (&*labels(&loaded), loaded.name.as_deref()),
            ("Ash|2|Oak: the old one", Some("Trees"))
        );
    }
    let from_zero = read("# number alternatives: 2\n# alternative\u{a0}name  0: a\n3: 1,0\n", LOP);
    assert_eq!((&*weights(&from_zero), &*labels(&from_zero)), ("0 0 / 3 0", "a|1"));
}

#[test]
fn a_file_that_lacks_voters_gets_a_warning() {
    let loaded = read(format!("{HEAD}# NUMBER VOTERS: 9\n4: 1,2,3\n"), ANY);
    assert_warned(&loaded.warnings, "states `9` voters, but the file has 4");
}

#[test]
fn a_malformed_ballot_is_refused_with_its_line() {
    for (line, kind, words) in [
        ("1,2,3", Malformed, "such as `13: 1,{4,3},2`"),
        ("1: 1,{2,3", Malformed, "a ballot"),
        ("1: 1,2},3", Malformed, "a ballot"),
        ("1: {1,{2,3}", Malformed, "a ballot"),
        ("-1: 1,2", Malformed, "a number of voters, found `-1`"),
        ("1: 1,4", Malformed, "a candidate from 1 to 3, found `4`"),
        ("1: 0,1", Malformed, "found `0`"),
        ("1: 1,,2", Malformed, "found nothing"),
        ("1: 2,{1,2}", Malformed, "candidate 2 is ranked twice"),
        ("9000000000000000000: 1,2", TooLarge, "too large"),
    ] {
        assert_refused(try_read(format!("{HEAD}1: 1,2\n{line}\n"), ANY), kind, 6, words);
    }
    assert_refused(try_read(format!("# DATA TYPE: cat\n{HEAD}"), ANY), Unsupported, 1, "`cat`");
    assert_refused(try_read("# NUMBER ALTERNATIVES: 99999999\n", ANY), TooLarge, 1, "too large");
    assert_refused(try_read(HEAD, TSP), Unsupported, 0, "is not read as a TSP");
}
