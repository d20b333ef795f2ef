//! Gives libFuzzer's inputs to the parser that `PARSER` names. `scripts/fuzz` runs it.
#![no_main]

#[path = "../tests/files/archive.rs"]
mod archive;
#[path = "../tests/files/parsers.rs"]
mod parsers;

use std::sync::LazyLock;

static CHECK: LazyLock<fn(&[u8])> = LazyLock::new(|| {
    let wanted = std::env::var("PARSER").expect("PARSER names a parser");
    parsers::PARSERS.iter().find(|(name, _)| *name == wanted).expect("PARSER names a parser").1
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| CHECK(bytes));
