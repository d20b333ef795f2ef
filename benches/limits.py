"""How soon input past a limit is refused, and how time and memory grow under the limits."""

from collections.abc import Iterator
from pathlib import Path

import workloads
from timing import Run, in_browser, natively, on_scenario, require

REFUSAL_HEADINGS = ["Refused", "ms", "MB"]
GROWTH_HEADINGS = ["Ten times the", "From", "ms", "MB"]


def refusals(folder: Path) -> Iterator[list[str]]:
    def on_file(kind: str, text: str, times: int, heading: str = "") -> Run:
        path = folder / "file"
        path.write_text(heading + text * times)
        return natively("import", kind, path)

    usual, many = workloads.broadcast(1000), workloads.channels(500, 20_000)
    long_blocks = {"budget_kbps": None, "block_ms": 5000, "all_links": {"loss": 0.3}}
    fine = {"method": {"name": "layering"}, "delivery": "simulcast", "step_kbps": 0.2}
    runs = {
        "A file of 300 MB": on_file("audience", "1000\n", 60_000_000),
        "A table of 50,000,000 rows": on_file("audience", "1000\n", 50_000_000, "kbps\n"),
        "A trace of 20,000,000 sequence numbers": on_file("trace", "17\n", 20_000_000),
        "A scenario of 2,000,001 rows": on_scenario(
            folder, usual | {"audience": {"clients": [{"kbps": 9}] * 2_000_001}}
        ),
        "A scenario of 20,000,000 rows": on_scenario(
            folder, usual | {"audience": {"clients": [{"kbps": 9}] * 20_000_000}}
        ),
        "A scenario of 20,000,000 titles": on_scenario(folder, usual | {"titles": [{}] * 20_000_000}),
        "500 titles on 20,000 lossy lines, in long blocks": on_scenario(folder, many | long_blocks),
        "`unicast` on 200 titles and 50,000 lines": on_scenario(
            folder, workloads.channels(200, 50_000) | {"method": {"name": "unicast"}}
        ),
        "Simulcast on 50,000 steps": on_scenario(folder, usual | fine),
        "A sweep of 1,000 plans of 500 titles": on_scenario(
            folder, many, "sweep", "--vary", "usable_share", "--from", "0.5", "--to", "1", "--points", "1000"
        ),
    }
    for name, run in runs.items():
        require(run.status == 2 and run.answer["code"] == "over_limit", f"this is over a limit: {name}")
        yield [name, f"{run.ms:,.0f}", f"{run.megabytes:,.0f}"]
    yield ["A link that unpacks to 1 GB, in the page", f"{in_browser('inflatingLink')['ms']:,.0f}", ""]


def growth(folder: Path) -> Iterator[list[str]]:
    pairs = [
        ("Rows", "40,000, by `joint`", [workloads.broadcast(rows) for rows in (40_000, 400_000)]),
        ("Titles", "30 on 4,000 lines, by `joint`", [workloads.channels(titles, 4000) for titles in (30, 300)]),
        ("Steps", "512 in 20 titles, by `layering`", [workloads.layering(steps, 20) for steps in (512, 5120)]),
    ]
    for name, usual, scenarios in pairs:
        before, after = (on_scenario(folder, scenario) for scenario in scenarios)
        require(before.status == after.status == 0, f"ten times the {name.lower()} can be planned")
        yield [
            name,
            usual,
            f"{before.ms:,.0f} to {after.ms:,.0f}",
            f"{before.megabytes:,.0f} to {after.megabytes:,.0f}",
        ]
