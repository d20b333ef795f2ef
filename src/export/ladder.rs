//! FFmpeg scripts that encode the plan's rates: as files, and as an HLS ladder.

use super::Job;
use super::script::{command, script};
use super::streams::{KEY_FRAME_SECONDS, bits_per_second};
use crate::error::Result;
use crate::plan::Layer;

const ARGUMENTS: [(&str, &str); 2] = [("input", "input.mp4"), ("folder", "layers")];

fn rungs(job: &mut Job, tool: &str) -> Result<Vec<Layer>> {
    let rungs = job.ladder(tool, usize::MAX)?;
    job.warn_without_resolutions("every stream keeps the input's size");
    Ok(rungs)
}

/// One run of FFmpeg that decodes the input once, with `output` for each rung's number.
fn encode(job: &Job, rungs: &[Layer], output: impl Fn(usize) -> String) -> String {
    let outputs = (1..)
        .zip(rungs)
        .flat_map(|(number, rung)| job.encoder_options(rung).into_iter().chain([format!("  {}", output(number))]));
    command(["ffmpeg -nostdin -i \"$input\"".into()].into_iter().chain(outputs))
}

pub fn mp4(job: &mut Job) -> Result<String> {
    let rungs = rungs(job, "H.264")?;
    let encode = encode(job, &rungs, |number| {
        format!("-map '0:a:0?' -c:a aac -movflags +faststart \"$folder/layer{number}.mp4\"")
    });
    Ok(script(
        job,
        "An MP4 file for each layer, with any audio on top of its rate",
        &ARGUMENTS,
        &format!("mkdir -p \"$folder\"\n{encode}"),
    ))
}

pub fn hls(job: &mut Job) -> Result<String> {
    let rungs = rungs(job, "HLS")?;
    // FFmpeg's own multivariant playlist would add 10% to each rate, and players would then choose other rungs than planned.
    let variant = |(number, rung): (usize, &Layer)| {
        let size =
            job.resolution(rung).map_or(String::new(), |(width, height)| format!(",RESOLUTION={width}x{height}"));
        format!("#EXT-X-STREAM-INF:BANDWIDTH={}{size}\nlayer{number}.m3u8\n", bits_per_second(rung))
    };
    let variants: String = (1..).zip(&rungs).map(variant).collect();
    let encode = encode(job, &rungs, |number| {
        format!(
            "-f hls -hls_time {KEY_FRAME_SECONDS} -hls_playlist_type vod -hls_segment_filename \"$folder/layer{number}_%05d.ts\" \"$folder/layer{number}.m3u8\""
        )
    });
    let body = format!(
        "mkdir -p \"$folder\"\ncat > \"$folder/master.m3u8\" <<'PLAYLIST'\n#EXTM3U\n#EXT-X-INDEPENDENT-SEGMENTS\n{variants}PLAYLIST\n\n{encode}"
    );
    Ok(script(
        job,
        "An HLS ladder of video alone (add your audio's rate and the container's to each BANDWIDTH)",
        &ARGUMENTS,
        &body,
    ))
}
