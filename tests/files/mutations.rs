//! No bytes make an importer panic, and what it accepts is valid in a scenario.

use layerplan::Scenario;
use layerplan::import::{self, Options};
use rand_core::Rng;
use rand_pcg::Pcg64;

use crate::refusals::{errors, workbook};
use crate::sample;

const PIECES: [&str; 24] = [
    "\"",
    ",",
    ";",
    "\t",
    "\n",
    "\r",
    " ",
    "-",
    "1e308",
    "4294967295",
    "0",
    "1.234",
    "1,234",
    "é",
    "１",
    "%",
    "[",
    "{",
    "<",
    "&",
    "#",
    "\u{1b}[",
    "Total",
    "icmp_seq=",
];

fn mutated(file: &[u8], random: &mut Pcg64) -> Vec<u8> {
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
            _ => drop(file.splice(start..end.min(start + 2), PIECES[below(PIECES.len())].bytes())),
        }
    }
    file
}

fn check(file: &[u8]) {
    assert!(errors(file).into_iter().flatten().all(|error| !error.message.is_empty()));
    let options = Options::default().unit("kbps", "kbit/s").column("title", "none");
    let mut scenario = Scenario::default();
    import::audience(file, &options).into_iter().for_each(|audience| audience.put_in(&mut scenario));
    import::curve(file, &options).into_iter().for_each(|curve| curve.put_in(&mut scenario));
    import::trace(file, &Options::default()).into_iter().for_each(|trace| trace.put_in(&mut scenario).unwrap());
    import::ladder(file).into_iter().for_each(|ladder| ladder.put_in(&mut scenario).unwrap());
    assert_eq!(Scenario::from_json(&scenario.to_json()).unwrap(), scenario);
}

/// `LAYERPLAN_MUTATIONS` sets the rounds, for a longer search.
#[test]
fn mutated_files_are_read_or_refused() {
    let samples = [
        "links.csv",
        "links.xlsx",
        "encodes.csv",
        "ping-linux.txt",
        "ping-macos.txt",
        "ping-windows.txt",
        "ladder.m3u8",
        "ladder.mpd",
    ];
    let written = [
        "Speed;Viewers\n<0,8 Mbit/s;16\n0,8-2,4 Mbit/s;8\n2,4+;3",
        "percentile  Rate (kbit/s)\np10  900\np90  4000",
        r#"{"a": {"kbps": [100, 200], "psnr": [30, 33]}, "b": [{"c": {"d": 1}}, [2]]}"#,
        r#"{"metric": "psnr", "points": [[100, 30], [200, 33]]}"#,
        "time,seq\n1,65534\n2,65535\n3,1",
        "0 1 1 0 0 0 1",
        "region,p10,p50,p90\nnorth,1,5,21",
    ];
    let sheet = br#"<row r="1"><c r="B1" t="s"><v>0</v></c></row><row r="2"><c r="B2" s="1"><v>900</v></c><c t="inlineStr"><is><t>a&amp;b</t></is></c></row>"#;
    let files: Vec<Vec<u8>> = samples.map(sample).into_iter().chain(written.map(Vec::from)).collect();
    let mut random = Pcg64::new(1, 1);
    for _ in 0..std::env::var("LAYERPLAN_MUTATIONS").map_or(150, |rounds| rounds.parse().unwrap()) {
        // The archive's checksum would hide changes to a sheet, so one is changed before it is packed.
        let sheet = format!("<sheetData>{}</sheetData>", String::from_utf8_lossy(&mutated(sheet, &mut random)));
        for file in
            files.iter().map(|file| mutated(file, &mut random)).chain([workbook("<si><t>kbps</t></si>", &sheet, None)])
        {
            assert!(std::panic::catch_unwind(|| check(&file)).is_ok(), "{}", file.escape_ascii());
        }
    }
}
