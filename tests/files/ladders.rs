use layerplan::import::{self, Options};

use crate::{assert_says, sample};

#[test]
fn manifests_give_their_video_rungs_alone_and_rising() {
    for name in ["ladder.m3u8", "ladder.mpd"] {
        assert_eq!(import::ladder(&sample(name)).unwrap().rates_kbps, [300.0, 800.5, 2400.0], "{name}");
    }
}

fn playlist(variants: &[&str]) -> String {
    let variant = |(i, attributes)| format!("#EXT-X-STREAM-INF:BANDWIDTH={attributes}\n{i}.m3u8\n");
    "#EXTM3U\n".to_string() + &variants.iter().enumerate().map(variant).collect::<String>()
}

fn period(attributes: &str, set: &str, kbps: &[u32]) -> String {
    let rungs: String = kbps.iter().map(|kbps| format!(r#"<Representation bandwidth="{kbps}000"/>"#)).collect();
    format!(r#"<Period {attributes}><AdaptationSet mimeType="video/mp4" {set}>{rungs}</AdaptationSet></Period>"#)
}

fn rates(file: &str, options: Options) -> Vec<f64> {
    import::ladder_with(file.as_bytes(), &options).unwrap().rates_kbps
}

#[test]
fn codecs_and_dynamic_ranges_are_ladders_of_their_own() {
    let file = playlist(&[
        r#"900000,CODECS="hvc1.2.4,mp4a.40.2""#,
        r#"1100000,CODECS="hev1.2.4",VIDEO-RANGE=PQ"#,
        r#"1500000,CODECS="avc1.64""#,
        r#"700000.5,CODECS="avc3.64""#,
    ]);
    let flags = import::ladder(file.as_bytes()).unwrap_err().suggested_flags().join(" ");
    assert_eq!(flags, "--where codec=hevc --where range=sdr");
    assert_eq!(rates(&file, Options::default().filter("codec=h264")), [700.0005, 1500.0]);
    assert_eq!(rates(&file, Options::default().filter("range=pq")), [1100.0]);
    let hdr = r#"<AdaptationSet contentType="video"><EssentialProperty schemeIdUri="urn:mpeg:mpegB:cicp:TransferCharacteristics" value="16"/><Representation bandwidth="9000"/></AdaptationSet></Period>"#;
    let file = format!("<MPD>{}</MPD>", period("", "", &[5]).replace("</Period>", hdr));
    assert_eq!(import::ladder(file.as_bytes()).unwrap_err().suggested_flags(), ["--where", "range=sdr"]);
}

#[test]
fn the_programme_is_told_from_adverts_by_its_length_or_else_asked() {
    let file = |first: &str, second: &str| {
        format!(
            "<MPD>{}{}</MPD>",
            period(first, r#"codecs="avc1""#, &[1, 2, 3]),
            period(second, r#"codecs="avc3""#, &[8, 9])
        )
    };
    for (first, second) in
        [(r#"duration="PT30S""#, r#"duration="PT1H0M""#), ("", r#"start="PT20.5S""#), (r#"id="preroll-1""#, "")]
    {
        assert_eq!(rates(&file(first, second), Options::default()), [8.0, 9.0], "{first} {second}");
    }
    assert_eq!(import::ladder(file("", "").as_bytes()).unwrap_err().code, "ambiguous");
    assert_eq!(rates(&file("", ""), Options::default().filter("period=1")), [1.0, 2.0, 3.0]);
}

#[test]
fn a_layer_is_a_rung_and_audio_that_names_no_codec_is_none() {
    let layers = r#"<MPD><Period><AdaptationSet><Representation id="a" bandwidth="4000" codecs="hvc1.1"/><Representation dependencyId="a" bandwidth="9000" codecs="lvc1.1"/></AdaptationSet></Period></MPD>"#;
    assert_eq!(rates(layers, Options::default()), [4.0, 9.0]);
    assert_says(&import::ladder(layers.as_bytes()).unwrap().notes, "set delivery to layered");
    assert_eq!(rates(&playlist(&["64000", "400000,RESOLUTION=640x360"]), Options::default()), [400.0]);
}

#[test]
fn average_rates_come_beside_the_peaks_and_can_take_their_place() {
    let file = playlist(&["900000,AVERAGE-BANDWIDTH=700000", "400000,AVERAGE-BANDWIDTH=300500"]);
    assert_eq!(import::ladder(file.as_bytes()).unwrap().average_kbps, [300.5, 700.0]);
    assert_eq!(rates(&file, Options::default().column("kbps", "average_kbps")), [300.5, 700.0]);
}

#[test]
fn a_media_playlist_and_a_cut_off_manifest_are_refused() {
    let (playlist, manifest) = (sample("ladder.m3u8"), sample("ladder.mpd"));
    let files =
        [(&b"#EXTM3U\n#EXTINF:2.0,\na.ts"[..], "master"), (&playlist[..140], "cut off"), (&manifest[..560], "cut off")];
    for (file, words) in files {
        let error = import::ladder(file).unwrap_err();
        assert!(error.message.contains(words), "{error}");
    }
}
