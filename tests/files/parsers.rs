//! What must hold of each parser on any bytes. The seeded mutations and the fuzzer in `fuzz/` share it.

use layerplan::Scenario;
use layerplan::import::{self, Options};

use super::archive::zip;

/// A parser's name, which is also its folder under `fuzz/seeds`, and its check.
pub type Parser = (&'static str, fn(&[u8]));

pub const PARSERS: [Parser; 7] = [
    ("scenario", scenario),
    ("csv", table),
    ("json", table),
    ("xlsx", workbook),
    ("trace", trace),
    ("manifest", manifest),
    ("sessions", sessions),
];

/// A refusal has words, and what is accepted can be saved and read back the same.
fn is_read_or_refused(read: impl FnOnce(&mut Scenario) -> layerplan::Result<()>) {
    let mut scenario = Scenario::default();
    match read(&mut scenario) {
        Ok(()) => assert_eq!(Scenario::from_json(&scenario.to_json()), Ok(scenario)),
        Err(error) => assert!(!error.code.is_empty() && !error.message.is_empty(), "{error:?}"),
    }
}

/// A scenario and then, after a form feed each, settings such as `titles[0].share=0.3`.
fn scenario(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let mut parts = text.split('\x0c');
    is_read_or_refused(|scenario| {
        *scenario = Scenario::from_json(parts.next().unwrap_or_default())?;
        for (path, value) in parts.take(8).filter_map(|setting| setting.split_once('=')) {
            let before = scenario.clone();
            assert!(scenario.set(path, value).is_ok() || *scenario == before, "a refused edit changed the scenario");
        }
        Ok(())
    });
}

fn table(file: &[u8]) {
    // One byte more or less gives the same table other options.
    let options = match file.len() % 3 {
        0 => Options::default(),
        1 => Options::default().unit("kbps", "kbit/s").decimal("point"),
        _ => Options::default().column("kbps", "#2").column("title", "#1").unit("kbps", "Gbit/s").filter("#1~a"),
    };
    is_read_or_refused(|scenario| {
        let audience = import::audience(file, &options)?;
        let summary = audience.summary();
        assert!((summary.viewers + summary.median_kbps + summary.mean_loss).is_finite(), "{summary:?}");
        audience.put_in(scenario);
        Ok(())
    });
    is_read_or_refused(|scenario| import::curve(file, &options).map(|curve| curve.put_in(scenario)));
}

/// A whole archive or else, since its checksums would hide most changes, its parts with a form feed between.
fn workbook(bytes: &[u8]) {
    const PARTS: [&str; 5] =
        ["xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/sharedStrings.xml", "xl/styles.xml", "xl/a.xml"];
    if bytes.starts_with(b"PK") {
        return table(bytes);
    }
    let text = String::from_utf8_lossy(bytes);
    table(&zip(&PARTS.into_iter().zip(text.split('\x0c')).collect::<Vec<_>>(), None));
}

fn trace(file: &[u8]) {
    for options in [Options::default(), Options::default().lost("0")] {
        is_read_or_refused(|scenario| {
            let trace = import::trace(file, &options)?;
            assert!(trace.bursts <= trace.lost && trace.lost <= trace.sent, "{trace:?}");
            assert!(trace.interval_ms.is_none_or(f64::is_finite), "{trace:?}");
            assert!(trace.run_lengths.iter().all(|runs| runs.fitted.is_finite()), "{trace:?}");
            trace.put_in(scenario).expect("a trace that was read fits any scenario");
            Ok(())
        });
    }
}

fn manifest(file: &[u8]) {
    is_read_or_refused(|scenario| {
        import::ladder(file)?.put_in(scenario).expect("a ladder that was read fits any scenario");
        Ok(())
    });
}

fn sessions(file: &[u8]) {
    is_read_or_refused(|scenario| {
        let audience = import::sessions(file, &Options::default())?;
        assert!(audience.summary().median_kbps.is_finite());
        audience.put_in(scenario);
        Ok(())
    });
}
