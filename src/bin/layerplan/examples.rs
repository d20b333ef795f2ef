//! The examples at the foot of each command's help.

use clap::Command;

/// What each example does, and its command line. Its first words say whose help shows it.
const EXAMPLES: &[(&str, &str)] = &[
    ("Plan a scenario", "plan scenario.json"),
    ("Plan from your own tables", "plan --audience links.csv --curve encodes.csv --set budget_kbps=3000"),
    ("The same for an HLS ladder", "plan --use ladder --audience links.csv --curve encodes.csv"),
    (
        "To a promise: 95% of viewers glitch at most once an hour",
        "plan scenario.json --set promise.served_share=0.95 --set promise.glitch_every_s=3600",
    ),
    ("A scenario for a video call, to edit", "new call > call.json"),
    ("Another method, as JSON", "plan scenario.json --method layering --json"),
    ("Every method, on a smaller budget", "compare scenario.json --set budget_kbps=2000"),
    ("Only these two", r#"compare scenario.json --set 'compare=["joint","exponential"]'"#),
    (
        "One method's variants, for each client",
        r#"compare scenario.json --set 'compare=["unicast",{"name":"unicast","allocator":"round_robin"}]'"#,
    ),
    ("Check the formulas with 2,000 blocks a client", "simulate scenario.json --blocks 2000"),
    ("Plan again at each budget", "sweep scenario.json --vary budget_kbps --from 1000 --to 4000 --points 4"),
    ("Hold today's plan as loss grows", "sweep scenario.json --vary all_links.loss --values 0.01,0.05,0.1 --hold"),
    (
        "Two methods at each layer count",
        r#"sweep scenario.json --vary max_layers --values 1,2,4 --compare --set 'compare=["joint","separate"]'"#,
    ),
    ("The ladder of an HLS playlist", "review scenario.json --ladder master.m3u8"),
    ("These rates", "review scenario.json --rates 300,900,2000"),
    ("The least budget that gives 90% of viewers a quality of 30", "target scenario.json --quality 30 --share 0.9"),
    ("What 500 kbit/s more would buy", "more scenario.json --extra-kbps 500"),
    ("If each layer costs 50 kbit/s", "delivery scenario.json --set layer_overhead_kbps=50"),
    ("Whether these measurements are enough", "sample scenario.json --audience panel.csv"),
    ("New measurements against the scenario's own", "drift scenario.json --audience links.csv"),
    ("Into a cell with less to spend", "handoff scenario.json --set budget_kbps=1500"),
    (
        "The first client, over three seeds",
        "schedule scenario.json --method unicast --set budget_kbps=1e6 --client 0 --seeds 3",
    ),
    ("Who feeds whom, as viewers join", "replay scenario.json --method relay"),
    ("2% loss, with 200 ms to spare", "recovery --loss 0.02 --rtt-ms 80 --max-delay-ms 200"),
    (
        "What to use on a link with fades",
        "recovery --loss 1% --burst-ms 30 --rtt-ms 40 --max-delay-ms 500 --capacity-kbps 8000",
    ),
    ("Parity for LTE broadcast", "fec --channel 3gpp-5 --source 72 --max-block-failure 1e-3"),
    ("Score 20 + 10 packets under bursts", "fec --loss 0.1 --burst 4 --source 20 --parity 10"),
    ("The least parity for a target", "fec --loss 0.1 --source 20 --max-block-failure 1e-4"),
    ("Score an SRT matrix", "fec --loss 0.01 --code srt --columns 10 --rows 5"),
    ("Check how a table is read", "import audience links.csv"),
    ("Name the column and its unit", "import audience links.csv --column kbps=download_kbps --unit kbps=kbit/s --json"),
    ("Throughput traces as an audience", "import sessions drives.csv"),
    ("A curve for a scenario", "import curve encodes.csv --json"),
    ("Fit loss and burst to the output of ping", "import trace ping.txt"),
    ("The rungs of a playlist", "import ladder master.m3u8"),
    (
        "Two rates, from the first second",
        "measure-curve video.mp4 --rates-kbps 200,800 --seconds 1 --json > curve.json",
    ),
    ("A script that encodes the layers", "export ffmpeg scenario.json > encode.sh"),
    ("A report to send", "export report scenario.json > report.html"),
    ("The layers and their parity", "chart layers scenario.json > layers.svg"),
    ("The methods, for a dark slide", "chart compare scenario.json --dark --width 1000 > compare.svg"),
    ("Quality against the budget", "chart sweep scenario.json --vary budget_kbps --from 1000 --to 4000 > sweep.svg"),
    ("For your editor to check scenarios by", "schema > scenario.schema.json"),
    ("Bash: source this file from ~/.bashrc", "completions bash > layerplan.bash"),
    ("Zsh: put this file in a folder of $fpath", "completions zsh > _layerplan"),
    ("Fish: put this file in ~/.config/fish/completions", "completions fish > layerplan.fish"),
];

/// The commands whose first example the top-level help shows.
const MAIN: [&str; 4] = ["plan ", "compare ", "fec ", "chart "];

pub fn added_to(command: Command) -> Command {
    let firsts = MAIN.iter().filter_map(|start| EXAMPLES.iter().find(|(_, line)| line.starts_with(start)));
    with_examples(command, firsts).mut_subcommands(|subcommand| added_under(subcommand, ""))
}

fn added_under(command: Command, parent: &str) -> Command {
    let start = format!("{parent}{} ", command.get_name());
    let own = EXAMPLES.iter().filter(|(_, line)| line.starts_with(&start));
    with_examples(command, own).mut_subcommands(|subcommand| added_under(subcommand, &start))
}

fn with_examples<'a>(command: Command, examples: impl Iterator<Item = &'a (&'a str, &'a str)>) -> Command {
    let before = command.get_after_help().map(|text| format!("{text}\n\n")).unwrap_or_default();
    let examples: String = examples.map(|(what, line)| format!("\n  # {what}\n  layerplan {line}")).collect();
    let heading = *command.get_styles().get_header();
    command.after_help(format!("{before}{heading}Examples:{heading:#}{examples}"))
}
