//! A quick, seeded run of what `scripts/fuzz` does at length: no bytes make a parser panic or accept nonsense.

use std::fs;

use rand_core::Rng;
use rand_pcg::Pcg64;

use crate::parsers::PARSERS;

const PIECES: &str = "\" , ; \t \n \r - 1e308 4294967295 0 1.234 1,234 é １ % [ { < & # \u{1b}[ Total icmp_seq= null";

fn mutated(file: &[u8], random: &mut Pcg64) -> Vec<u8> {
    let pieces: Vec<&str> = PIECES.split(' ').chain([" "]).collect();
    let mut below = |end: usize| random.next_u64() as usize % end;
    let mut file = file.to_vec();
    for _ in 0..=below(4) {
        let start = below(file.len() + 1);
        let end = (start + below(12)).min(file.len());
        match below(8) {
            0 => file.truncate(start),
            1 => drop(file.splice(start..end, [below(256) as u8])),
            2 => drop(file.splice(start..start, file[start..end].repeat(below(40)))),
            3 => drop(file.drain(start..end)),
            _ => drop(file.splice(start..end.min(start + 2), pieces[below(pieces.len())].bytes())),
        }
    }
    file
}

/// They include every input that the fuzzer has broken a parser with.
fn seeds(parser: &str) -> Vec<Vec<u8>> {
    let folder = fs::read_dir(format!("{}/fuzz/seeds/{parser}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.iter().map(|path| fs::read(path).unwrap()).collect()
}

/// `LAYERPLAN_MUTATIONS` sets the rounds, for a longer search.
#[test]
fn seeds_and_their_mutations_are_read_or_refused() {
    let rounds = std::env::var("LAYERPLAN_MUTATIONS").map_or(100, |rounds| rounds.parse().unwrap());
    let mut random = Pcg64::new(1, 1);
    for (parser, check) in PARSERS {
        for seed in seeds(parser) {
            for file in (0..rounds).map(|_| mutated(&seed, &mut random)).chain([seed.clone()]) {
                assert!(std::panic::catch_unwind(|| check(&file)).is_ok(), "{parser}: {}", file.escape_ascii());
            }
        }
    }
}
