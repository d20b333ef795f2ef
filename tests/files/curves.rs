use layerplan::import::{self, Options};
use serde_json::json;

use crate::{assert_says, sample};

#[test]
fn the_best_point_at_each_rate_is_kept_with_its_resolution() {
    let curve = import::curve(&sample("encodes.csv"), &Options::default().filter("clip=news")).unwrap();
    let expected = json!({
        "metric": "vmaf",
        "points": [[300, 48.5], [900, 76], [2400, 91.5]],
        "resolutions": [[640, 360], [1280, 720], [1280, 720]],
    });
    assert!(["metric", "points", "resolutions"].iter().all(|field| json!(curve)[field] == expected[field]));
    assert_says(&curve.notes, "a curve for each of 2 resolutions");
    let falling = import::curve(b"kbps,vmaf\n300,48\n600,47\n900,76\n2400,91\n", &Options::default()).unwrap();
    assert_says(&falling.notes, "left out 1 point with less quality");
    assert_eq!(json!(import::curve(expected.to_string().as_bytes(), &Options::default()).unwrap()), expected);
}

#[test]
fn several_curves_in_one_table_are_not_mixed_unasked() {
    let error = import::curve(&sample("encodes.csv"), &Options::default()).unwrap_err();
    assert!(error.message.contains("\"clip\" is \"news\", \"sport\"") && error.message.contains("--where"), "{error}");
    assert_eq!(
        import::curve(&sample("encodes.csv"), &Options::default().column("title", "none")).unwrap().points().count(),
        3
    );
}

#[test]
fn curves_with_no_rate_in_common_are_not_mixed_either() {
    let file = "codec,kbps,psnr\nh264,310,30\nh264,905,35\nav1,290,29\nav1,1200,39";
    assert_eq!(import::curve(file.as_bytes(), &Options::default()).unwrap_err().code, "ambiguous");
}

#[test]
fn parallel_lists_need_their_metric_and_unit() {
    let file = br#"{"name": "x", "results": {"qp": [22, 32], "bitrate": [4.5, 1.25], "psnr-y": [41.5, 36], "ms-ssim": [0.98, 0.9]}}"#;
    let both = import::curve(file, &Options::default()).unwrap_err();
    assert!(both.path == "column.quality" && both.message.contains("does not say its unit"), "{both}");
    assert_eq!(both.suggested_flags(), ["--column", "quality=psnr-y", "--unit", "kbps=Mbit/s"]);
    let options = Options::default().column("quality", "psnr-y");
    assert_eq!(import::curve(file, &options).unwrap_err().path, "unit.kbps");
    let curve = import::curve(file, &options.unit("kbps", "Mbit/s")).unwrap();
    assert_eq!(json!(curve), json!({ "metric": "psnr-y", "points": [[1250, 36], [4500, 41.5]] }));
}

fn refusal(file: &str) -> layerplan::Error {
    import::curve(file.as_bytes(), &Options::default()).unwrap_err()
}

#[test]
fn clips_and_codecs_are_found_however_they_are_named() {
    let cases = [
        ("clip", ["a", "", "b", ""], "clip=a"),
        ("video_id", ["1", "1", "2", "2"], "video_id=1"),
        ("file", ["a_1_x264.mp4", "a_2_x264.mp4", "a_1_vp9.webm", "a_2_vp9.webm"], "file~x264"),
        ("file", ["park_1.mp4", "park_2.mp4", "news_1.mp4", "news_2.mp4"], "file~park_"),
        ("file", ["a1 SDR", "a2 SDR", "a1 HDR", "a2 HDR"], "file~SDR"),
    ];
    for (name, [a, b, c, d], filter) in cases {
        let file = format!("{name},kbps,vmaf\n{a},300,40\n{b},900,70\n{c},400,60\n{d},800,80");
        assert_eq!(refusal(&file).suggested_flags(), ["--where", filter]);
        let curve = import::curve(file.as_bytes(), &Options::default().filter(filter)).unwrap();
        assert_eq!(json!(curve)["points"], json!([[300, 40], [900, 70]]), "{file}");
    }
}

#[test]
fn each_title_has_one_codec() {
    let file = "clip,codec,kbps,vmaf\na,h264,1,2\na,av1,1,3\nb,h264,1,2\nb,av1,1,4";
    let error = import::curve(file.as_bytes(), &Options::default().column("title", "clip")).unwrap_err();
    assert_eq!(error.suggested_flags(), ["--where", "codec=h264"]);
}

#[test]
fn a_header_of_three_rows_names_each_column_and_sizes_may_have_decimals() {
    let file = ",,Old,,New,\n,,Bitrate,PSNR,Bitrate,PSNR\nClip,Height,kbps,Y,kbps,Y\na,360.0,500,30,400,31\n,720.0,900,35,800,36";
    let options = Options::default().column("kbps", "New Bitrate kbps").column("quality", "New PSNR Y");
    assert_eq!(json!(import::curve(file.as_bytes(), &options).unwrap())["points"], json!([[400, 31], [800, 36]]));
    let curve = import::curve(b"kbps,vmaf,width,height\n300.0,40.0,480.0,360.0", &Options::default()).unwrap();
    assert_eq!(json!(curve)["resolutions"], json!([[480, 360]]));
}

#[test]
fn what_is_no_measure_of_quality_is_not_taken_for_one() {
    assert_eq!(refusal("quality,kbps,vmaf\n40,300,50\n30,900,80").suggested_flags(), ["--column", "quality=vmaf"]);
    assert_eq!(refusal("kbps,height\n300,360\n900,720").code, "ambiguous");
    assert!(refusal("kbps,quality\n1,50\n2,55\n3,40\n4,30").message.contains("higher is better"));
    assert!(refusal("Frame,motion,vmaf\n0,0.5,90\n1,0.7,91").message.contains("log of one encode"));
}

#[test]
fn a_column_in_which_lower_is_better_is_refused() {
    let error = import::curve(b"kbps,mse\n100,90\n200,50\n400,20", &Options::default()).unwrap_err();
    assert!(error.message.contains("higher is better"), "{error}");
}

#[test]
fn a_row_of_units_belongs_to_the_header_and_a_title_does_not() {
    let files = [
        "bitrate,psnr\nMbit/s,dB\n0.3,30\n2,40",
        "bitrate,psnr\n[kbit/s],[dB]\n300,30\n2000,40",
        "Encodes of March\nbitrate,psnr\nbit/s,\n300000,30\n2000000,40",
        "Encodes,Mbit/s\nkbps,psnr\n300,30\n2000,40",
        "Bitrate in Mbit/s,PSNR\nkbps,psnr\n300,30\n2000,40",
    ];
    for file in files {
        let curve = import::curve(file.as_bytes(), &Options::default()).unwrap();
        assert_eq!(json!(curve), json!({ "metric": "psnr", "points": [[300, 30], [2000, 40]] }), "{file}");
    }
}
