use layerplan::Scenario;
use layerplan::import::{self, Options};
use serde_json::{Value, json};

use crate::{assert_says, sample};

fn read(file: impl AsRef<[u8]>, options: &Options) -> Value {
    let audience = import::audience(file.as_ref(), options)
        .unwrap_or_else(|error| panic!("{error} in {:?}", String::from_utf8_lossy(file.as_ref())));
    json!(audience)["clients"].take()
}

fn rates(file: &str, options: &Options) -> Vec<f64> {
    read(file, options).as_array().unwrap().iter().map(|client| client["kbps"].as_f64().unwrap()).collect()
}

fn clean_clients() -> Value {
    json!([
        { "kbps": 850.5, "loss": 0.02, "count": 120, "id": "Café" },
        { "kbps": 2400, "loss": 0.005, "count": 1300, "id": "Büro" },
        { "kbps": 12500.25, "loss": 0, "count": 400, "id": "Fibre" },
    ])
}

fn clean() -> String {
    String::from_utf8(sample("links.csv")).unwrap()
}

#[test]
fn every_layout_gives_the_clean_files_clients() {
    let clean = clean();
    let (header, body) = clean.split_once('\n').unwrap();
    let decimal_commas = clean.replace(',', ";").replace('.', ",");
    let files = [
        clean.clone(),
        clean.replace(',', ";"),
        clean.replace(',', "\t"),
        clean.replace(',', " "),
        clean.replace(',', ", "),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace('\n', ",\n"),
        format!("sep=:\n{}", clean.replace(',', ":")),
        format!("| {} |\n|---|---|---|---|---|\n{}", header.replace(',', " | "), body.lines().map(|row| format!("| {} |\n", row.replace(',', " | "))).collect::<String>()),
        decimal_commas.clone(),
        decimal_commas.replace("2400", "2.400").replace("12500", "12.500").replace("1300", "1.300"),
        decimal_commas.replace("2400", "2\u{a0}400").replace("12500", "12 500"),
        clean.replace("2400", "\"2,400\"").replace("12500.25", "\"12,500.25\"").replace("1300", "\"1,300\""),
        format!("Download speeds, spring panel\nRows,3\n\n{clean}"),
        format!("{header}\n\n{body},,,,\nTotal,15750.75,5810,,1820\nAverage,5250.25,1936,0.008,607\n").replace('\n', "\r\n"),
        format!("{clean}Shed,n/a,-,,5\nVan,#NULL!,,,2\n# to be measured again\n"),
        format!("name,download,upload,loss,viewers\n,kbit/s,kbit/s,fraction,\n{body}"),
        format!(",Download,Upload,,\nname,kbps,kbps,loss,viewers\n{body}").replace(",Download,Upload,,", ",Download,Upload,Packet,Total").replace("loss,", "loss rate,"),
        "name,Download (Mbit/s),Advertised (Mbit/s),Packet loss (%),viewers\nCafé,0.8505,2,2,120\nBüro,2.4,8,0.5,1300\nFibre,12.50025,50,0,400".into(),
        "name,Download [kB/s],loss,viewers\nCafé,106.3125,0.02,120\nBüro,300,0.005,1300\nFibre,1562.53125,0,400".into(),
        "name,speed,loss,viewers\nCafé,850.5 kbps,2%,120\nBüro,300 kB/s,0.5 %,1300\nFibre,12.50025 Mbit/s,0%,400".into(),
    ];
    for file in files {
        assert_eq!(read(&file, &Options::default()), clean_clients(), "{file}");
    }
}

#[test]
fn every_encoding_gives_the_clean_files_clients() {
    let marked = format!("\u{feff}{}", clean());
    let files: [Vec<u8>; 4] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        clean().chars().map(|c| c as u8).collect(),
    ];
    for file in files {
        assert_eq!(read(file, &Options::default()), clean_clients());
    }
}

#[test]
fn a_scenario_reads_in_utf_16_and_no_file_does_without_its_mark() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let json = r#"{"notes": "Zürich"}"#;
    assert_eq!(Scenario::from_bytes(&utf16(&format!("\u{feff}{json}"))).unwrap(), Scenario::from_json(json).unwrap());
    let table = import::audience(&utf16(&clean()), &Options::default());
    for error in [table.unwrap_err(), Scenario::from_bytes(&utf16(json)).unwrap_err()] {
        assert!(error.message.contains("byte-order mark") && error.message.contains("UTF-8"), "{error}");
    }
}

#[test]
fn json_keeps_its_names_and_long_numbers_as_they_are() {
    let file = r#"[{"id": "a: NaN b", "kbps": 9, "loss": NaN}, {"id": 123456789012345678901234, "kbps": 8}]"#;
    let clients = read(file, &Options::default());
    assert_eq!([&clients[0]["id"], &clients[1]["id"]], ["a: NaN b", "123456789012345678901234"]);
    assert_eq!(import::audience("[".repeat(100_000).as_bytes(), &Options::default()).unwrap_err().code, "bad_json");
}

#[test]
fn a_workbook_gives_the_clean_files_clients_past_its_notes_sheet_and_percent_format() {
    assert_eq!(read(sample("links.xlsx"), &Options::default()), clean_clients());
    let notes = import::audience(&sample("links.xlsx"), &Options::default()).unwrap().notes;
    assert_says(&notes, "read the table \"Links\", not \"Read me\"");
    assert_says(&notes, "skipped 1 row of totals or statistics (row 7)");
}

#[test]
fn every_shape_of_json_gives_the_clean_files_clients() {
    let clients = clean_clients();
    let column = |name: &str| clients.as_array().unwrap().iter().map(|client| client[name].clone()).collect::<Value>();
    let names = ["kbps", "loss", "count", "id"];
    let rows: Vec<Value> = clients
        .as_array()
        .unwrap()
        .iter()
        .map(|client| names.iter().map(|name| client[name].clone()).collect())
        .collect();
    let files = [
        clients.to_string(),
        format!("```json\n{}\n```", clients.to_string().replace("}]", "},{\"kbps\": NaN}]")),
        json!({ "clients": clients }).to_string(),
        json!({ "tags": ["a"], "results": names.iter().map(|&name| (name, column(name))).collect::<Value>() })
            .to_string(),
        json!({ "columns": names, "data": rows }).to_string(),
        clients.as_array().unwrap().iter().map(|client| format!("{client}\n")).collect(),
    ];
    for file in files {
        assert_eq!(read(&file, &Options::default()), clients, "{file}");
    }
}

#[test]
fn a_known_tools_header_settles_its_units() {
    let speedtest_cli = "Server ID,Sponsor,Server Name,Timestamp,Distance,Ping,Download,Upload\n1,A,B,2024-01-01,5.5,20.5,8000000.0,1000000.0\nCannot connect\n";
    assert_eq!(read(speedtest_cli, &Options::default()), json!([{ "kbps": 8000, "rtt_ms": 20.5 }]));
    let notes = import::audience(speedtest_cli.as_bytes(), &Options::default()).unwrap().notes;
    assert_says(&notes, "speedtest-cli");
    assert_says(&notes, "skipped 1 row with no value in \"Download\" (line 3)");
    let ookla = r#"{"ping":{"latency":9},"download":{"bandwidth":1000000,"bytes":5,"elapsed":7},"upload":{"bandwidth":3},"packetLoss":0.5}"#;
    assert_eq!(read(ookla, &Options::default()), json!([{ "kbps": 8000, "loss": 0.005, "rtt_ms": 9 }]));
}

#[test]
fn what_is_unclear_is_asked_with_the_candidates_and_the_flag() {
    let questions = [
        (
            "dl_mean_mbps,dl_max_mbps\n1,2",
            "column.kbps",
            "\"dl_mean_mbps\", \"dl_max_mbps\"; choose one with --column kbps=NAME",
        ),
        ("a,b\n1,2", "column.kbps", "\"a\", \"b\""),
        ("home,upload_mbps\nA,2", "column.kbps", "only an upload or advertised rate"),
        ("kbps,n\n0-500,3\n500-900,40", "column.count", "--column count=NAME"),
        ("bandwidth\n20\n35", "unit.kbps", "--unit kbps=UNIT"),
        ("home;kbps\nA;1.234\nB;800", "decimal", "\"1.234\" in \"kbps\" (line 2)"),
        (r#"{"north":[{"kbps":1}],"south":[{"kbps":2}]}"#, "sheet", "\"north\", \"south\""),
    ];
    for (file, path, words) in questions {
        let error = import::audience(file.as_bytes(), &Options::default()).unwrap_err();
        assert_eq!((error.code.as_str(), error.path.as_str()), ("ambiguous", path), "{file}");
        assert!(error.message.contains(words), "{error}");
    }
}

#[test]
fn options_answer_each_question() {
    let options = Options::default;
    assert_eq!(rates("a,b\n1,2", &options().column("kbps", "B").unit("kbps", "MB/s")), [16_000.0]);
    assert_eq!(rates("1 2\n3 4", &options().column("kbps", "#2").unit("kbps", "kbit/s")), [2.0, 4.0]);
    assert_eq!(rates("home;kbps\nA;1.234", &options().decimal("comma")), [1234.0]);
    assert_eq!(rates(r#"{"north":[{"kbps":1}],"south":[{"kbps":2}]}"#, &options().sheet("south")), [2.0]);
    assert_eq!(rates(&clean(), &options().filter("name~É")), [850.5]);
    assert_eq!(rates(&clean(), &options().filter("viewers=400.0")), [12500.25]);
}

#[test]
fn one_column_keeps_its_decimal_commas_and_thousands() {
    assert_eq!(rates("Mbit/s\n1,5\n2,25\n3", &Options::default()), [1500.0, 2250.0, 3000.0]);
    assert_eq!(rates("kbps\n1 200\n2 500\n0", &Options::default()), [1200.0, 2500.0, 0.0]);
}

#[test]
fn an_optional_column_of_unclear_unit_is_left_out_with_its_flag() {
    for file in ["kbps,PINGLOSS\n900,0.5", "kbps,loss\n900,5"] {
        assert_eq!(read(file, &Options::default()), json!([{ "kbps": 900 }]));
        assert_says(&import::audience(file.as_bytes(), &Options::default()).unwrap().notes, "--unit loss=UNIT");
    }
}

#[test]
fn a_row_with_a_stray_separator_is_skipped_not_misread() {
    let file = "kbps,viewers\n900,3\n1,200,4\n-1,2\n";
    let audience = import::audience(file.as_bytes(), &Options::default()).unwrap();
    assert_eq!(audience.summary().clients, 1);
    assert_says(&audience.notes, "more cells than the header (line 3)");
    assert_says(&audience.notes, "negative number in \"kbps\" (line 4)");
}

#[test]
fn histograms_in_any_form_spread_their_viewers_over_each_range() {
    let files = [
        "from_kbps,to_kbps,count\n0,800,16\n800,2400,8\n2400,,3",
        "Speed,Viewers\n<800 kbps,16\n0.8–2.4 Mbit/s,8\n2.4 Mbit/s+,3",
        "bandwidth (Mbps),share\n\"[0, 0.8)\",16%\n0.8 to 2.4,8%\n2.4+,3%",
    ];
    let low = (0..8).map(|i| json!({ "kbps": 50 + 100 * i, "count": 2 }));
    let middle = (0..8).map(|i| json!({ "kbps": 900 + 200 * i, "count": 1 }));
    let expected: Value = low.chain(middle).chain([json!({ "kbps": 2400, "count": 3 })]).collect();
    for file in files {
        assert_eq!(read(file, &Options::default()), expected, "{file}");
    }
}

#[test]
fn a_percentile_table_gives_viewers_with_those_percentiles() {
    for file in [
        "percentile,Mbit/s\np10,1\nmedian,5\n90th,21",
        "quantile,kbps\n0.9,21000\n0.5,5000\n0.1,1000",
        "region,p10_mbps,median_mbps,p90_mbps,upload_p90_mbps,latency_p90\nnorth,1,5,21,2,80",
    ] {
        let clients = read(file, &Options::default());
        let share_where = |test: &dyn Fn(f64) -> bool| -> f64 {
            let some = clients.as_array().unwrap().iter().filter(|client| test(client["kbps"].as_f64().unwrap()));
            some.map(|client| client["count"].as_f64().unwrap()).sum()
        };
        for (rate, percentile) in [(1000.0, 10.0), (3000.0, 30.0), (5000.0, 50.0), (21_000.0, 90.0)] {
            assert!(
                share_where(&|kbps| kbps < rate) < percentile && share_where(&|kbps| kbps <= rate) > percentile,
                "{file}"
            );
        }
        assert_eq!(share_where(&|_| true), 100.0);
    }
}

#[test]
fn a_reading_that_the_file_belies_is_refused_with_the_cause() {
    let files = [
        ("day,Mbps\n1,700\n2,0%,42\n3,0%,43", "only 1 row, beside 2 rows with more cells"),
        ("Mbps,viewers\n05-Jan,100\n20-50,10", "the date \"05-Jan\""),
        ("br,bl,dl\n3200,21300,18500", "no column's name says"),
        ("seq,rtt_ms\n1,20\n2,21", "import it as a trace"),
    ];
    for (file, words) in files {
        let error = import::audience(file.as_bytes(), &Options::default()).unwrap_err();
        assert!(error.message.contains(words), "{error}");
    }
}

#[test]
fn a_loss_that_is_left_out_is_mentioned() {
    for (file, words) in [
        ("kbps,packets_lost,packets_received\n900,1,500", "left out \"packets_lost\""),
        ("p10_mbps,p50_mbps,p90_mbps,loss_p50\n1,2,3,0.1", "left out \"loss_p50\""),
    ] {
        assert_says(&import::audience(file.as_bytes(), &Options::default()).unwrap().notes, words);
    }
}

#[test]
fn a_title_column_gives_each_title_its_own_audience_and_curve() {
    let mut scenario = Scenario::default();
    let links = b"channel,kbps\nnews,1000\nsport,3000\nnews,400";
    import::audience(links, &Options::default().column("title", "channel")).unwrap().put_in(&mut scenario);
    import::curve(&sample("encodes.csv"), &Options::default().column("title", "clip")).unwrap().put_in(&mut scenario);
    scenario.set_method("layering").unwrap();
    let titles = layerplan::plan(&scenario).unwrap().titles;
    let found: Vec<_> = titles.iter().map(|title| (title.name.as_str(), title.viewers, title.sent_kbps)).collect();
    assert_eq!(found, [("news", 2.0, 1000.0), ("sport", 1.0, 2400.0)]);
}

#[test]
fn a_stored_number_keeps_its_point_beside_text_with_decimal_commas() {
    assert_eq!(rates(r#"[{"kbps": 1.234}, {"kbps": "850,5"}]"#, &Options::default()), [1.234, 850.5]);
    assert_eq!(rates(r#"[{"kbps": "1.234"}, {"kbps": "850,5"}]"#, &Options::default()), [1234.0, 850.5]);
}

#[test]
fn a_title_as_wide_as_the_table_is_not_its_header() {
    for title in ["Speeds,Mbit/s", "Download speeds,Mbit/s", "Bandwidth (Mbit/s),March", "Speeds,Mbit/s\n,"] {
        for header in ["name,kbps", "name,rate_kbps"] {
            let clients = read(format!("{title}\n{header}\na,900\nb,3000"), &Options::default());
            assert_eq!(clients, json!([{ "kbps": 900, "id": "a" }, { "kbps": 3000, "id": "b" }]), "{title}, {header}");
        }
    }
    for top in ["Speeds,Mbit/s\nkbps,count", "Bandwidth survey,March\nkbps,count", "Speed,Viewers\nkbps,count"] {
        let clients = read(format!("{top}\n900,5\n3000,2"), &Options::default());
        assert_eq!(clients, json!([{ "kbps": 900, "count": 5 }, { "kbps": 3000, "count": 2 }]), "{top}");
    }
}

#[test]
fn a_column_under_two_units_is_asked_about() {
    let files = [
        "Speeds (Mbit/s)\nkbps\n900",
        "name,Speed (Mbit/s)\n,kbps\na,900",
        "Speeds,Mbit/s\ntown,kbps\na,900",
        "Download speeds,Mbit/s\ntown,rate_kbps\na,900",
        "name,kbps\nnote,converted from Mbit/s\na,900",
    ];
    for file in files {
        let error = import::audience(file.as_bytes(), &Options::default()).unwrap_err();
        assert!(error.code == "ambiguous" && error.message.contains("has two units"), "{file}: {error}");
        assert_eq!(rates(file, &Options::default().unit("kbps", "kbit/s")), [900.0], "{file}");
    }
    assert_eq!(rates("name,Speed (MBit/s)\n,Mbps\na,9", &Options::default()), [9000.0]);
}

#[test]
fn a_last_row_that_sums_the_others_is_pointed_out() {
    let notes = |last: &str| {
        let file = format!("kbps,count\n900,5\n2400.1,2\n6000.2,1\n{last}");
        import::audience(file.as_bytes(), &Options::default()).unwrap().notes
    };
    assert_says(&notes("9300.3,8"), "if it is a total");
    for last in ["9300.3,7", "9300,8"] {
        assert!(notes(last).iter().all(|note| note.code != "unnamed_total"), "{last}");
    }
    // Round rates alone often add up.
    assert_eq!(import::audience(b"kbps\n500\n1000\n1500\n3000", &Options::default()).unwrap().notes.len(), 1);
}
