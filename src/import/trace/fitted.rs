//! The channel that plans take from a trace, and how sure each of its figures is.

use schemars::JsonSchema;
use serde::Serialize;

use crate::error::{Result, Warning};
use crate::import::note;
use crate::loss::fit::Runs;
use crate::loss::hidden::{self, HiddenFit};
use crate::loss::replay::LossTrace;
use crate::scenario::{Edit, Scenario};
use crate::words;

const LONGEST_BURST_MS: f64 = 3.6e6;

/// A link's loss in the fields of `all_links`, and of the calculators.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct FittedChannel {
    /// The share of packets lost.
    pub loss: f64,
    /// Where the trace has no times: the mean length of a burst in packets.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub burst: Option<f64>,
    /// Where it has: the same in time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub burst_ms: Option<f64>,
    /// Where the trace favours the wider channel: the share lost during a burst.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loss_in_burst: Option<f64>,
    /// And the share lost between bursts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loss_between: Option<f64>,
}

impl FittedChannel {
    /// LTE broadcast at walking speed, at about 1%, 5%, 10% and 20% loss, by name. From 3GPP TR 26.947.
    pub const PRESETS: [(&str, Self); 4] = [
        ("3gpp-1", Self::wider(0.009_691_2, 2.76778, 0.5947, 0.0003)),
        ("3gpp-5", Self::wider(0.049_753, 4.16493, 0.7054, 0.0006)),
        ("3gpp-10", Self::wider(0.101_866, 4.78469, 0.823, 0.0056)),
        ("3gpp-20", Self::wider(0.201_168, 5.95238, 0.892, 0.0116)),
    ];

    const fn wider(loss: f64, burst: f64, in_burst: f64, between: f64) -> Self {
        Self { loss, burst: Some(burst), burst_ms: None, loss_in_burst: Some(in_burst), loss_between: Some(between) }
    }

    /// Gives every link of the scenario this channel, through `all_links`.
    pub fn put_in(&self, scenario: &mut Scenario) -> Result<()> {
        scenario.document.file_warnings.trace.clear();
        scenario.apply(self.edits(None))
    }

    pub(crate) fn edits(&self, trace: Option<&LossTrace>) -> Vec<Edit> {
        vec![
            Edit::new("all_links.burst", self.burst),
            Edit::new("all_links.burst_ms", self.burst_ms),
            Edit::new("all_links.loss_in_burst", self.loss_in_burst),
            Edit::new("all_links.loss_between", self.loss_between),
            Edit::new("all_links.loss", self.loss),
            Edit::new("loss_trace", serde_json::json!(trace)),
        ]
    }
}

/// The ends of a 95% interval on each figure of a [`FittedChannel`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct FitIntervals {
    /// That of `loss`.
    pub loss: [f64; 2],
    /// That of `burst`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub burst: Option<[f64; 2]>,
    /// That of `burst_ms`. It starts at 0 where the trace only bounds it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub burst_ms: Option<[f64; 2]>,
    /// That of `loss_in_burst`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loss_in_burst: Option<[f64; 2]>,
    /// That of `loss_between`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loss_between: Option<[f64; 2]>,
}

pub struct Fitted {
    pub channel: FittedChannel,
    pub intervals: FitIntervals,
    /// That of the two-parameter channel, whichever is chosen.
    pub simple_burst_ms: Option<f64>,
    /// How many bursts the wider channel finds, if it is chosen.
    pub wider_bursts: Option<f64>,
    pub warning: Option<Warning>,
}

/// A chain's bad state: its share of the time, the mean stay in it, and the interval on the chance of leaving it.
struct BadState {
    share: f64,
    stay: f64,
    leave_between: [f64; 2],
}

impl BadState {
    fn burst(&self) -> (f64, [f64; 2]) {
        // A trace's cut-off ends can make its runs a little shorter than its loss allows.
        let least = if self.share < 1.0 { (self.share / (1.0 - self.share)).max(1.0) } else { 1.0 };
        let burst = |stay: f64| stay.max(least).min(1e6);
        (burst(self.stay), [self.leave_between[1], self.leave_between[0]].map(|leave| burst(leave.recip())))
    }

    /// Where the chain may have no memory at all, the trace only bounds the time, and this is that bound.
    fn burst_ms(&self, interval_ms: f64) -> (f64, [f64; 2]) {
        let good = 1.0 - self.share;
        let time = |leave: f64| match 1.0 - leave / good {
            ..=0.0 => 0.0,
            memory => (-interval_ms / (libm::log(memory) * good)).clamp(0.001, LONGEST_BURST_MS),
        };
        // A memory of under 1% leaves no mark on any trace.
        let [low, high] = [time(self.leave_between[1]), time(self.leave_between[0].min(0.99 * good))];
        let [low, high] = [low, high].map(tidy);
        (if low > 0.0 { tidy(time(self.stay.recip())) } else { high }, [low, high])
    }
}

/// A fit is good to far fewer digits, and people read these in fields.
fn tidy(figure: f64) -> f64 {
    words::round(figure, 4)
}

pub fn fit(runs: &Runs, interval_ms: Option<f64>) -> Fitted {
    let mut channel = FittedChannel { loss: runs.loss(), ..FittedChannel::default() };
    let mut intervals = FitIntervals { loss: runs.loss_interval(), ..FitIntervals::default() };
    let Some(burst) = runs.burst().filter(|_| runs.bursts() > 0) else {
        return Fitted { channel, intervals, simple_burst_ms: None, wider_bursts: None, warning: None };
    };
    let interval_ms = interval_ms.filter(|&ms| ms > 0.0 && channel.loss < 1.0);
    let mut bad = BadState { share: channel.loss, stay: burst, leave_between: runs.change_intervals()[1] };
    let simple_burst_ms = interval_ms.map(|ms| bad.burst_ms(ms).0);
    let holds_loss = |fit: &HiddenFit| (tidy(fit.chain.losses[0])..tidy(fit.chain.losses[1])).contains(&channel.loss);
    if let Some(HiddenFit { chain, lowest, highest }) = hidden::fit(&runs.order).filter(holds_loss) {
        let [between, in_burst] = chain.losses.map(tidy);
        let share = (channel.loss - between) / (in_burst - between);
        bad = BadState { share, stay: tidy(1.0 / (1.0 - chain.stay)), leave_between: [lowest[1], highest[1]] };
        (channel.loss_between, channel.loss_in_burst) = (Some(between), Some(in_burst));
        (intervals.loss_between, intervals.loss_in_burst) =
            (Some([lowest[2], highest[2]]), Some([lowest[3], highest[3]]));
        // Its bursts are longer than the runs of loss, so the trace is worth fewer packets still.
        let memory = chain.stay - chain.enter;
        let of_bursts = 2.0 * (in_burst - between).powi(2) * share * (1.0 - share) * memory / (1.0 - memory);
        let spread = 1.96 * ((channel.loss * (1.0 - channel.loss) + of_bursts.max(0.0)) / runs.sent as f64).sqrt()
            / channel.loss;
        intervals.loss = [-spread, spread].map(|end| (channel.loss * libm::exp(end)).min(1.0));
    }
    let mut warning = None;
    match interval_ms.map(|ms| (ms, bad.burst_ms(ms))) {
        None => (channel.burst, intervals.burst) = Some(bad.burst()).unzip(),
        Some((interval_ms, (burst_ms, between))) => {
            (channel.burst_ms, intervals.burst_ms) = (Some(burst_ms), Some(between));
            let message = format!(
                "with a packet every {} ms, the trace shows only that bursts are under {} ms; plans take that bound, which may ask for more protection than the link needs, so measure with packets closer together",
                words::rounded(interval_ms),
                words::significant(burst_ms, 3)
            );
            warning = (between[0] == 0.0).then(|| note("burst_bounded", message));
        }
    }
    let wider_bursts = channel.loss_in_burst.map(|_| runs.sent as f64 * bad.share / bad.stay);
    Fitted { channel, intervals, simple_burst_ms, wider_bursts, warning }
}
