//! Runs the user's FFmpeg, and reads what it prints.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use crate::output::Failure;

pub struct Ffmpeg {
    pub program: PathBuf,
}

/// A video stream, as its packets show it.
pub struct Stream {
    pub width: u32,
    pub height: u32,
    pub codec: String,
    /// Both are absent if there are too few frames to tell.
    pub kbps: Option<f64>,
    pub frame_rate: Option<f64>,
}

/// A path that FFmpeg cannot take for an option or a network address.
pub fn local(path: &Path) -> OsString {
    [std::ffi::OsStr::new("file:"), path.as_os_str()].into_iter().collect()
}

impl Ffmpeg {
    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.args(["-hide_banner", "-nostdin", "-nostats", "-y"]).stdin(Stdio::null());
        command
    }

    /// `doing` ends the sentence "FFmpeg could not …".
    pub fn run(&self, command: &mut Command, doing: &str) -> Result<Output, Failure> {
        let output = command.output().map_err(|error| {
            let message = format!("cannot be run: {error}; install FFmpeg, or give its path with --ffmpeg");
            Failure::bad_input("no_ffmpeg", self.program.display().to_string(), message)
        })?;
        if output.status.success() {
            return Ok(output);
        }
        let log = String::from_utf8_lossy(&output.stderr);
        let last_lines: Vec<&str> = log.lines().skip(log.lines().count().saturating_sub(3)).collect();
        Err(Failure::bad_input(
            "ffmpeg_failed",
            "",
            format!("FFmpeg could not {doing}. It says: {}", last_lines.join(" / ")),
        ))
    }

    pub fn has_filter(&self, name: &str) -> Result<bool, Failure> {
        let listing = self.run(self.command().arg("-filters"), "list its filters")?.stdout;
        Ok(String::from_utf8_lossy(&listing).split_whitespace().any(|word| word == name))
    }

    /// Lists the packets that `options` make of a file's video. This needs no ffprobe, and leaves the container's bytes out.
    pub fn inspect(&self, file: &Path, options: &[&str]) -> Result<Stream, Failure> {
        let doing = format!("read a video from {}", file.display());
        let mut command = self.command();
        command
            .args(["-v", "error", "-i"])
            .arg(local(file))
            .args(["-map", "0:v:0"])
            .args(options)
            .args(["-f", "framecrc", "-"]);
        let listing = self.run(&mut command, &doing)?.stdout;
        stream_of(&String::from_utf8_lossy(&listing))
            .ok_or_else(|| Failure::bad_input("ffmpeg_failed", "", format!("FFmpeg could not {doing}; check the file")))
    }
}

/// Reads `#tb 0: 1/1000`, `#dimensions 0: 640x360`, and lines of stream, dts, pts, duration and size.
fn stream_of(listing: &str) -> Option<Stream> {
    let header = |name: &str, gap: char| {
        let (first, second) = listing.lines().find_map(|line| line.strip_prefix(name))?.trim().split_once(gap)?;
        first.parse::<u32>().ok().zip(second.parse::<u32>().ok())
    };
    let ((width, height), (ticks, per_second)) = (header("#dimensions 0:", 'x')?, header("#tb 0:", '/')?);
    let field = |line: &str, index: usize| line.split(',').nth(index)?.trim().parse::<f64>().ok();
    let packets: Vec<(f64, f64)> = listing
        .lines()
        .filter(|line| !line.starts_with('#'))
        .filter_map(|line| field(line, 2).zip(field(line, 4)))
        .collect();
    let times = || packets.iter().map(|packet| packet.0);
    let span = (times().reduce(f64::max)? - times().reduce(f64::min)?) * f64::from(ticks) / f64::from(per_second);
    // The last frame lasts as long as the others.
    let seconds = span * packets.len() as f64 / (packets.len() - 1) as f64;
    let kilobits = packets.iter().map(|packet| packet.1).sum::<f64>() * 8.0 / 1000.0;
    let codec = listing.lines().find_map(|line| line.strip_prefix("#codec_id 0:")).unwrap_or_default().trim().into();
    let [kbps, frame_rate] = [kilobits, packets.len() as f64].map(|total| (seconds > 0.0).then(|| total / seconds));
    Some(Stream { width, height, codec, kbps, frame_rate })
}
