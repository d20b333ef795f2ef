//! `layerplan measure-curve`: encodes a video at several rates and scores each against the original.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use indicatif::{ProgressBar, ProgressStyle};
use layerplan::command::{Imported, Kind, view_of_import};
use layerplan::import::Options;
use serde_json::json;

use crate::ffmpeg::{Ffmpeg, Stream, local};
use crate::output::tell;
use crate::output::{Failure, Output, note};

#[derive(Args)]
pub struct MeasureArgs {
    /// The original video, in any form that FFmpeg reads
    video: PathBuf,
    /// The rates to try, such as 300,800,2000 [default: seven that suit the picture's size]
    #[arg(long, value_name = "RATES", value_delimiter = ',', value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    rates_kbps: Vec<u32>,
    /// The picture heights to try at each rate, each of which gets a curve [default: the original's, a half and a quarter]
    #[arg(long, value_delimiter = ',', value_parser = clap::value_parser!(u32).range(16..=8192))]
    heights: Vec<u32>,
    /// What to measure [default: vmaf if FFmpeg has it, else psnr]
    #[arg(long, value_enum)]
    metric: Option<Metric>,
    /// FFmpeg's name for the encoder
    #[arg(long, default_value = "libx264")]
    encoder: String,
    /// How much of the video to use, from its start
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..))]
    seconds: u32,
    /// The FFmpeg to run
    #[arg(long, value_name = "PATH", default_value = "ffmpeg")]
    ffmpeg: PathBuf,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Metric {
    Psnr,
    Ssim,
    Vmaf,
}

impl Metric {
    /// Its name, FFmpeg's filter, and what comes before the mean in that filter's last line.
    fn names(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Psnr => ("psnr", "psnr", " average:"),
            Self::Ssim => ("ssim", "ssim", " All:"),
            Self::Vmaf => ("vmaf", "libvmaf", "VMAF score:"),
        }
    }
}

struct Bench<'a> {
    args: &'a MeasureArgs,
    ffmpeg: Ffmpeg,
    metric: Metric,
    original: Stream,
    /// The mean, to which both the encode and its reference are brought.
    frame_rate: f64,
}

pub fn run(args: &MeasureArgs, output: Output) -> Result<(), Failure> {
    let ffmpeg = Ffmpeg { program: args.ffmpeg.clone() };
    let metric = match (args.metric, ffmpeg.has_filter("libvmaf")?) {
        (Some(Metric::Vmaf), false) => {
            return Err(Failure::bad_input(
                "no_vmaf",
                "--metric",
                "this FFmpeg has no libvmaf; choose psnr or ssim, or another build with --ffmpeg",
            ));
        }
        (Some(metric), _) => metric,
        (None, true) => Metric::Vmaf,
        (None, false) => {
            note("note", "this FFmpeg has no libvmaf, so the curve is in PSNR");
            Metric::Psnr
        }
    };
    let part = ffmpeg.inspect(&args.video, &["-t", &args.seconds.to_string(), "-c", "copy"])?;
    let bench = Bench {
        args,
        metric,
        frame_rate: part.frame_rate.unwrap_or(25.0),
        original: ffmpeg.inspect(&args.video, &["-frames:v", "1"])?,
        ffmpeg,
    };
    let folder = tempfile::tempdir().map_err(Failure::Write)?;
    let (rates, heights) = (bench.rates(), bench.heights());
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len}  {msg}  {eta} left").expect("the template is valid");
    let progress = ProgressBar::new((rates.len() * heights.len()) as u64).with_style(style);
    let mut rows = "kbps,width,height,codec,".to_string() + metric.names().0;
    let (mut points, mut resolutions) = (Vec::new(), Vec::new());
    for rate in rates {
        let mut best = (0.0, f64::MIN, (0, 0));
        for &height in &heights {
            progress.set_message(format!("{rate} kbit/s at {height} lines"));
            let (Stream { width, height, codec, .. }, kbps, quality) = bench
                .measure(rate, height, &folder.path().join("encode.mkv"))
                .inspect_err(|_| progress.finish_and_clear())?;
            let kbps = (kbps * 10.0).ceil() / 10.0;
            // With so many decimals, no number can be taken for one with a mark for thousands.
            rows += &format!("\n{kbps:.4},{width},{height},{codec},{quality:.6}");
            best = if quality > best.1 { (kbps, quality, (width, height)) } else { best };
            progress.inc(1);
        }
        points.push((best.0, best.1));
        resolutions.push(best.2);
    }
    progress.finish_and_clear();
    let mut measured =
        json!(Imported::read(Kind::Curve, rows.as_bytes(), &Options::default().column("title", "none"))?);
    // One point for each rate that was asked for, since encodes miss it by different amounts.
    (measured["points"], measured["resolutions"]) = (json!(points), json!(resolutions));
    let curve = Imported::read(Kind::Curve, measured.to_string().as_bytes(), &Options::default())?;
    tell(&args.video, &curve.notes()[1..]);
    output.show(&curve, || view_of_import(&curve))
}

impl Bench<'_> {
    fn rates(&self) -> Vec<u32> {
        if !self.args.rates_kbps.is_empty() {
            return self.args.rates_kbps.clone();
        }
        // 12.8 Mbit/s for 1080p, and halves of that. The rate that a picture needs grows slower than its pixels.
        let size = f64::from(self.original.width) * f64::from(self.original.height) / (1920.0 * 1080.0);
        (0..7).map(|doublings| (200.0 * size.powf(0.75)).ceil() as u32 * (1 << doublings)).collect()
    }

    fn heights(&self) -> Vec<u32> {
        const LEAST_USEFUL: u32 = 144;
        let smaller =
            [2, 4].map(|divisor| self.original.height / divisor).into_iter().filter(|&height| height >= LEAST_USEFUL);
        if self.args.heights.is_empty() {
            smaller.chain([self.original.height]).collect()
        } else {
            self.args.heights.clone()
        }
    }

    /// An encode's picture, the rate that it really took, and its quality at the original's size.
    fn measure(&self, rate: u32, height: u32, encode: &Path) -> Result<(Stream, f64, f64), Failure> {
        let Self { args, ffmpeg, original, .. } = self;
        let read_original = || ["-t".into(), args.seconds.to_string().into(), "-i".into(), local(&args.video)];
        // Where the frame rate varies, an encoder drops and repeats frames, and they would no longer pair up.
        let steady = format!("fps={:.6}", self.frame_rate);
        let mut encoder = ffmpeg.command();
        encoder.args(["-v", "error"]).args(read_original()).args([
            "-map",
            "0:v:0",
            "-pix_fmt",
            "yuv420p",
            "-c:v",
            &args.encoder,
        ]);
        encoder.args(["-vf", &format!("{steady},scale=-2:{}", height / 2 * 2)]);
        // Capped as the exported commands are, so that the curve describes what they encode.
        encoder
            .args(["-b:v", "-maxrate", "-bufsize"].map(|option| [option.into(), format!("{rate}k")]).concat())
            .arg(local(encode));
        ffmpeg.run(&mut encoder, &format!("encode at {rate} kbit/s"))?;
        let stream = ffmpeg.inspect(encode, &["-c", "copy"])?;
        let kbps = stream.kbps.ok_or_else(|| {
            Failure::bad_input(
                "too_short",
                args.video.display().to_string(),
                "has only one frame, so it has no rate; give a video",
            )
        })?;

        // Frames are paired by their number, since containers round their times.
        let prepared =
            format!("scale={}:{}:flags=bicubic,format=yuv420p,settb=1/30,setpts=N", original.width, original.height);
        let (name, filter, label) = self.metric.names();
        let graph = format!(
            "[0:v:0]{prepared}[encode];[1:v:0]{steady},{prepared}[original];[encode][original]{filter}=shortest=1"
        );
        let mut scorer = ffmpeg.command();
        scorer.arg("-i").arg(local(encode)).args(read_original()).args(["-lavfi", &graph, "-an", "-f", "null", "-"]);
        let log = ffmpeg.run(&mut scorer, &format!("measure {name}"))?.stderr;
        let quality = String::from_utf8_lossy(&log)
            .rsplit_once(label)
            .and_then(|(_, rest)| rest.split_whitespace().next()?.parse::<f64>().ok());
        // A perfect copy has infinite PSNR, which counts as 100 dB.
        let quality = quality.map(|quality| quality.min(100.0));
        Ok((
            stream,
            kbps,
            quality.ok_or_else(|| {
                Failure::bad_input("ffmpeg_failed", "", format!("FFmpeg printed no {name}; try another --metric"))
            })?,
        ))
    }
}
