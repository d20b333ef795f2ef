use layerplan::Error;
use layerplan::import::{self, Options};

use crate::sample;

/// The error of each importer: audience, curve, trace and ladder.
pub fn errors(file: &[u8]) -> [Option<Error>; 4] {
    let options = Options::default();
    [
        import::audience(file, &options).err(),
        import::curve(file, &options).err(),
        import::trace(file, &options).err(),
        import::ladder(file).err(),
    ]
}

fn codes(file: &[u8]) -> [String; 4] {
    errors(file).map(|error| error.map_or("read".into(), |error| error.code))
}

/// A zip archive of stored files. Each claims to unpack to `claimed` bytes, if that is given.
pub fn zip(files: &[(&str, &str)], claimed: Option<u32>) -> Vec<u8> {
    let (mut body, mut directory) = (Vec::new(), Vec::new());
    let words = |values: &[u32]| values.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<u8>>();
    for (name, text) in files {
        let size = text.len() as u32;
        let sizes = words(&[rawzip::crc32(text.as_bytes()), size, claimed.unwrap_or(size), name.len() as u32]);
        directory.extend(
            [&b"PK\x01\x02"[..], &[0; 12], &sizes, &[0; 10], &words(&[body.len() as u32]), name.as_bytes()].concat(),
        );
        body.extend([&b"PK\x03\x04"[..], &[0; 10], &sizes, name.as_bytes(), text.as_bytes()].concat());
    }
    let end = words(&[0, files.len() as u32 * 0x1_0001, directory.len() as u32, body.len() as u32]);
    [&body[..], &directory, b"PK\x05\x06", &end, &[0; 2]].concat()
}

pub fn workbook(strings: &str, sheet: &str, claimed: Option<u32>) -> Vec<u8> {
    let files = [
        ("xl/workbook.xml", r#"<workbook><sheet name="A" r:id="1"/></workbook>"#),
        ("xl/_rels/workbook.xml.rels", r#"<Relationship Id="1" Target="a.xml"/>"#),
        ("xl/sharedStrings.xml", strings),
        ("xl/a.xml", sheet),
    ];
    zip(&files, claimed)
}

#[test]
fn every_importer_refuses_an_empty_a_binary_and_an_oversized_file() {
    assert_eq!(codes(b""), ["empty_file"; 4]);
    assert_eq!(codes(b"\xef\xbb\xbf \r\n"), ["empty_file"; 4]);
    assert_eq!(codes(b"\x89PNG\r\n\x1a\n"), ["wrong_kind"; 4]);
    assert_eq!(codes(b"\0\0\0\x20ftypisom\0\0\x02\0isomiso2avc1mp41\0\0\0\x08free"), ["wrong_kind"; 4]);
    assert_eq!(codes(b"Dear reader,\nthis is a letter.\n"), ["wrong_kind"; 4]);
    assert_eq!(codes(&zip(&[("a.txt", "a")], None)), ["wrong_kind"; 4]);
    assert_eq!(codes(&vec![0; (256 << 20) + 1]), ["over_limit"; 4]);
}

#[test]
fn a_file_of_another_kind_is_named_as_that() {
    assert_eq!(codes(&sample("ping-linux.txt")), ["wrong_kind", "wrong_kind", "read", "wrong_kind"]);
    assert_eq!(codes(&sample("ladder.mpd")), ["wrong_kind", "wrong_kind", "wrong_kind", "read"]);
    assert_eq!(codes(&sample("links.csv")), ["read", "ambiguous", "wrong_kind", "wrong_kind"]);
    assert!(errors(&sample("ladder.m3u8"))[0].as_ref().unwrap().message.contains("import it as a ladder"));
}

#[test]
fn a_table_of_encodes_is_no_audience_unless_asked() {
    assert_eq!(codes(&sample("encodes.csv"))[0], "wrong_kind");
    assert!(import::audience(&sample("encodes.csv"), &Options::default().column("kbps", "bitrate_kbps")).is_ok());
}

#[test]
fn a_workbook_that_stands_for_too_much_is_refused() {
    assert_eq!(codes(&workbook("", "", Some(u32::MAX - 1)))[0], "over_limit");
    let strings = format!("<si><t>{}</t></si>", "a".repeat(1 << 20));
    let sheet = format!("<row>{}</row>", r#"<c t="s"><v>0</v></c>"#.repeat(1000));
    assert_eq!(codes(&workbook(&strings, &sheet, None))[0], "over_limit");
}

#[test]
fn a_broken_table_is_refused_at_its_place() {
    let fraction = Options::default().unit("loss", "fraction");
    let files = [
        ("kbps,loss\n900,0.1\n\n800,5", "line 4", "found 5; give a fraction"),
        ("id,kbps,loss\n\"a,900,0\nb,800,0\nc,700,0", "line 2", "never closed"),
        ("kbps,loss\n", "", "no rows"),
        ("[{\"kbps\": 900, \"loss\": 0}, {\"kb", "", "cut off"),
    ];
    for (file, path, words) in files {
        let error = import::audience(file.as_bytes(), &fraction).unwrap_err();
        assert!(error.path == path && error.message.contains(words), "{error}");
    }
}
