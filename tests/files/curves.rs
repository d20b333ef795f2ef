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
    assert_eq!(json!(curve), expected);
    assert_says(&curve.notes, "left out 1 point with less quality");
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
    assert_eq!(import::curve(file, &Options::default()).unwrap_err().path, "column.quality");
    let options = Options::default().column("quality", "psnr-y");
    assert_eq!(import::curve(file, &options).unwrap_err().path, "unit.kbps");
    let curve = import::curve(file, &options.unit("kbps", "Mbit/s")).unwrap();
    assert_eq!(json!(curve), json!({ "metric": "psnr-y", "points": [[1250, 36], [4500, 41.5]] }));
}

#[test]
fn a_column_in_which_lower_is_better_is_refused() {
    let error = import::curve(b"kbps,mse\n100,90\n200,50\n400,20", &Options::default()).unwrap_err();
    assert!(error.message.contains("higher is better"), "{error}");
}
