use layerplan::import;

use crate::sample;

#[test]
fn manifests_give_their_video_rungs_alone_and_rising() {
    for name in ["ladder.m3u8", "ladder.mpd"] {
        assert_eq!(import::ladder(&sample(name)).unwrap().rates_kbps, [300.0, 800.5, 2400.0], "{name}");
    }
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
