//! FFmpeg scripts that encode the plan's rates: as files, and as an HLS ladder.

use super::Job;
use super::script::{command, script};
use super::streams::bits_per_second;
use crate::error::Result;
use crate::plan::Layer;
use crate::scenario::curve::Codec;

const ARGUMENTS: [(&str, &str); 2] = [("input", "input.mp4"), ("folder", "layers")];

/// Writes one line of the multivariant playlist from what was encoded. RFC 8216 asks for the peak rate of a segment,
/// with audio and container; a last segment that is under half as long as the rest counts with the one before it.
const MEASURE: &str = r##"probe() {
  ffprobe -v error -select_streams "$2" -show_entries "stream=$3" -of default=nw=1:nk=1 "$folder/$1" | head -n 1
}

rates() {
  awk -F '[:,]' '/^#EXTINF/ { seconds = $2 } /^[^#]/ { print seconds, $0 }' "$folder/$1" |
    while read -r seconds file; do echo "$seconds $(wc -c <"$folder/$file")"; done |
    awk '{ short = NR > 1 && $1 < time / 2; time = $1 + short * time; bits = 8 * $2 + short * bits
           if (bits / time > peak) peak = bits / time; all_time += $1; all_bits += 8 * $2 }
         END { printf "BANDWIDTH=%.0f,AVERAGE-BANDWIDTH=%.0f", peak + 0.5, all_bits / all_time }'
}

variant() {
  width=$(probe "$1" v:0 width)
  height=$(probe "$1" v:0 height)
  level=$(probe "$1" v:0 level)
  frame_rate=$(probe "$1" v:0 r_frame_rate | awk -F / '{ printf "%.3f", $1 / $2 }')
  codecs=CODEC
  [ -z "$(probe "$1" a:0 codec_name)" ] || codecs="$codecs,mp4a.40.2"
  echo "#EXT-X-STREAM-INF:$(rates "$1"),CODECS=\"$codecs\",RESOLUTION=${width}x$height,FRAME-RATE=$frame_rate"
}
"##;

/// A shell word for the codec's name in a playlist.
fn codec_word(codec: Codec) -> &'static str {
    match codec {
        Codec::H264 => "$(printf avc1.6400%02x \"$level\")",
        Codec::Hevc => "hvc1.1.6.L$level.90",
        // The stream does not hold its level, so it is the lowest that allows this size at 60 frames a second.
        Codec::Vp9 => {
            "vp09.00.$((width * height <= 552960 ? 31 : width * height <= 983040 ? 40 : width * height <= 2228224 ? 41 : 51)).08"
        }
        Codec::Av1 => "$(printf av01.0.%02dM.08 \"$level\")",
    }
}

fn rungs(job: &mut Job, tool: &str) -> Result<Vec<Layer>> {
    let rungs = job.ladder(tool, usize::MAX)?;
    job.warn_without_resolutions("every stream keeps the input's size");
    Ok(rungs)
}

/// One run of FFmpeg that decodes the input once, with `output` for each rung's number.
fn encode(job: &Job, rungs: &[Layer], output: impl Fn(usize) -> String) -> String {
    let options = |(number, rung): (usize, &Layer)| {
        let audio_kbps = if rung.source_kbps < 700.0 { 64 } else { 128 };
        let audio = format!("  -map '0:a:0?' -c:a aac -ac 2 -b:a {audio_kbps}k");
        job.encoder_options(rung, job.codec(), 1.0).into_iter().chain([audio, format!("  {}", output(number))])
    };
    command(["ffmpeg -nostdin -i \"$input\"".into()].into_iter().chain((1..).zip(rungs).flat_map(options)))
}

pub fn mp4(job: &mut Job) -> Result<String> {
    let rungs = rungs(job, "MP4")?;
    let encode = encode(job, &rungs, |number| format!("-movflags +faststart \"$folder/layer{number}.mp4\""));
    Ok(script(
        job,
        "An MP4 file for each layer, with any audio on top of its rate",
        &ARGUMENTS,
        &format!("mkdir -p \"$folder\"\n{encode}"),
    ))
}

pub fn hls(job: &mut Job) -> Result<String> {
    let rungs = rungs(job, "HLS")?;
    let planned = |(number, rung): (usize, &Layer)| {
        let size =
            job.resolution(rung).map_or(String::new(), |(width, height)| format!(",RESOLUTION={width}x{height}"));
        format!("#EXT-X-STREAM-INF:BANDWIDTH={}{size}\nlayer{number}.m3u8\n", bits_per_second(rung))
    };
    let variants: String = (1..).zip(&rungs).map(planned).collect();
    let encode = encode(job, &rungs, |number| {
        // HLS has only H.264 in MPEG-TS.
        let (container, ending) = match job.codec() {
            Codec::H264 => (String::new(), "ts"),
            _ => (format!(" -hls_segment_type fmp4 -hls_fmp4_init_filename layer{number}.mp4"), "m4s"),
        };
        format!(
            "-f hls -hls_time {} -hls_playlist_type vod{container} -hls_segment_filename \"$folder/layer{number}_%05d.{ending}\" \"$folder/layer{number}.m3u8\"",
            job.key_frame_s()
        )
    });
    let body = format!(
        "# The plan's rates. The playlist gets those that were encoded in their place.\nplanned='\n#EXTM3U\n#EXT-X-INDEPENDENT-SEGMENTS\n{variants}'\n\n\
         mkdir -p \"$folder\"\n{encode}\n\n{}\nfor line in $planned; do\n  case $line in\n    *BANDWIDTH*) ;;\n    \
         *.m3u8) variant \"$line\"; echo \"$line\" ;;\n    *) echo \"$line\" ;;\n  esac\ndone >\"$folder/master.m3u8\"",
        MEASURE.replace("codecs=CODEC", &format!("codecs={}", codec_word(job.codec())))
    );
    Ok(script(
        job,
        "An HLS ladder with any audio, and a playlist whose rates are measured from the segments",
        &ARGUMENTS,
        &body,
    ))
}
