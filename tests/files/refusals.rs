use layerplan::Error;
use layerplan::import::{self, Options};

use crate::archive::zip;
use crate::sample;

/// The error of each importer: audience, curve, trace and ladder.
fn errors(file: &[u8]) -> [Option<Error>; 4] {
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

fn workbook(strings: &str, sheet: &str, claimed: Option<u32>) -> Vec<u8> {
    let files = [
        ("xl/workbook.xml", r#"<workbook><sheet name="A" r:id="1"/></workbook>"#),
        ("xl/_rels/workbook.xml.rels", r#"<Relationship Id="1" Target="a.xml"/>"#),
        ("xl/sharedStrings.xml", strings),
        (
            "xl/styles.xml",
            r#"<s><numFmt numFmtId="164" formatCode="d\-mmm"/><cellXfs><xf/><xf numFmtId="164"/></cellXfs></s>"#,
        ),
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
fn a_workbooks_dates_are_no_rates_and_its_escapes_no_part_of_a_name() {
    let sheet = |cell: &str| format!(r#"<row><c t="s"><v>0</v></c></row><row>{cell}</row>"#);
    let read = |cell| {
        import::audience(&workbook("<si><t>Rate_x000D_\n(Mbps)</t></si>", &sheet(cell), None), &Options::default())
    };
    crate::assert_says(&read("<c><v>5</v></c>").unwrap().notes, "\"Rate (Mbps)\"");
    assert!(read(r#"<c s="1"><v>45351</v></c>"#).unwrap_err().message.contains("the date \"2024-02-29\""));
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

/// Each of these would take seconds or gigabytes if it were read before it was counted.
#[test]
fn a_file_of_too_many_small_things_is_refused_before_they_are_held() {
    let refusal = |file: &[u8]| import::audience(file, &Options::default()).unwrap_err().message;
    let sheet = |text: String| refusal(&workbook("", &text, None));
    assert!(refusal("{}\n".repeat(2_000_002).as_bytes()).contains("too many values"));
    assert!(refusal(&vec![0x80; 110 << 20]).contains("over 256 MiB"));
    assert!(refusal(format!("kbps\n9\n{}\n9", "9".repeat((4 << 20) + 1)).as_bytes()).contains("4 MiB long"));
    assert!(sheet("<row></row>".repeat(2_000_002)).contains("rows in a sheet"));
    assert!(sheet("<a>".repeat(1001) + &"</a>".repeat(1001)).contains("not valid XML"));
    let sheets = format!("<a>{}</a>", "<sheet id='' name=''/>".repeat(10_001));
    assert!(refusal(&zip(&[("xl/workbook.xml", &sheets)], None)).contains("10000 parts"));
    assert!(refusal(b"h.example : [0], 64 bytes\nh.example : [4000000000], 64 bytes").contains("2000000 measurements"));
    let periods = format!("<MPD>{}</MPD>", "<Period/>".repeat(200_001));
    assert_eq!(import::ladder(periods.as_bytes()).unwrap_err().code, "over_limit");
    let pings = "icmp_seq=1\n".to_string() + &"\n".repeat(10_000_000);
    assert_eq!(import::trace(pings.as_bytes(), &Options::default()).unwrap_err().code, "over_limit");
}
