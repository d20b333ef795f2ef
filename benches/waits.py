"""What a user waits for: whole commands, and the page from a gesture to its answer."""

import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import workloads
from baselines import highs, swaps
from baselines.model import Json
from speed import Row, row
from timing import fastest, in_browser, on_scenario, quickest, require


def pause(timed: Json) -> str:
    longest_ms = timed["longestTaskMs"]
    return f"The longest pause is {longest_ms:.0f} ms" if longest_ms else "No pause over 50 ms"


def plan_event() -> Iterator[Row]:
    scenario = workloads.broadcast(1639)
    theirs, baseline_ms = fastest(lambda: swaps.mean_utility(scenario))
    ours = in_browser("planEvent", scenario=scenario, between=scenario | {"budget_kbps": 5000})
    require(ours["answer"] >= theirs * (1 - 1e-5), f"the page scores at least {theirs}, but it scores {ours['answer']}")
    check = f"{ours['answer']:.3f} against {theirs:.3f}"
    yield row("Setting `scenario` to the `plan` event, 1,639 links", ours["ms"], check, "Swaps in NumPy", baseline_ms)


def small_commands(folder: Path) -> Iterator[Row]:
    path, times, gap = folder / "small.json", [], 0.0
    path.write_text(json.dumps(workloads.small(0, links=1) | {"method": {"name": "ladder", "rates_kbps": [100]}}))
    start_up_ms = quickest("plan", path).ms
    for seed in range(10):
        scenario = workloads.small(seed, links=20)
        path.write_text(json.dumps(scenario))
        (best, baseline_ms), run = fastest(partial(highs.mean_utility, scenario)), quickest("plan", path)
        times.append((run.ms - start_up_ms, baseline_ms))
        gap = max(gap, 1 - run.answer["mean_utility"] / best)
    require(gap <= 1e-3, f"joint comes within 0.1% of HiGHS, but it is {gap:.3%} under")
    times.sort(key=lambda pair: pair[1])
    for work, cases in [
        ("`plan` on 20 links, less start-up: ten cases", times),
        ("The five easiest for HiGHS", times[:5]),
    ]:
        ms, baseline_ms = np.sum(cases, axis=0)
        check = f"At most {gap:.3%} under; the least ratio is {min(theirs / ours for ours, theirs in cases):,.0f}×"
        yield row(work, ms, check, "HiGHS through SciPy", baseline_ms)


def bounds(folder: Path) -> Iterator[Row]:
    runs = [on_scenario(folder, workloads.mid_sized(seed), "plan", "--set", "method.bound=true") for seed in range(60)]
    gaps = np.array([run.answer["utility_upper_bound"] / run.answer["mean_utility"] - 1 for run in runs])
    require(gaps.min() >= 0, "no plan passes its bound")
    check = (
        f"{np.sum(gaps <= 0.01)} are within 1%; the median gap is {np.median(gaps):.2%}, the widest {gaps.max():.1%}"
    )
    yield row("`plan` with its bound: the median of 60 scenarios", float(np.median([run.ms for run in runs])), check)


def million_rows(folder: Path) -> Iterator[Row]:
    table, settings = folder / "homes.csv", folder / "settings.json"
    workloads.write_csv(table, 1_000_000)
    settings.write_text(json.dumps(workloads.broadcast(1)))
    frame, baseline_ms = fastest(lambda: pd.read_csv(table).sort_values("kbps"))
    run = quickest("plan", settings, "--audience", table)
    require(np.isclose(run.answer["viewers"], frame["count"].sum()), "both read the same viewers")
    check = f"The same viewers; {run.megabytes:,.0f} MB"
    yield row("`plan` from 1,000,000 CSV rows", run.ms, check, "pandas, only reading and sorting", baseline_ms)
    page = in_browser("csvToPlan", path=str(table), viewers=run.answer["viewers"])
    for step, work in [
        ("import", "The same, in the page"),
        ("edit", "Then an edit to one row"),
        ("reload", "Then a reload"),
    ]:
        yield row(work, page[step]["ms"], pause(page[step]))


def operator(folder: Path) -> Iterator[Row]:
    commands = [("plan", 100_000), ("delivery", 5000), ("target", 5000), ("simulate", 5000), ("simulate", 50_000)]
    for command, lines in commands:
        flags = ["--quality", "60"] if command == "target" else []
        run = on_scenario(folder, workloads.channels(200, lines), command, *flags)
        require(run.status == 0, f"{command} answers for 200 titles on {lines:,} lines")
        yield row(f"`{command}`: 200 titles on {lines:,} shared lines", run.ms, f"{run.megabytes:,.0f} MB")


def many_elements() -> Iterator[Row]:
    page = in_browser("manyElements", scenarios=[workloads.small(seed) for seed in range(30)])
    check = f"At most {page['workers']} workers, and {page['megabytes']:,.0f} MB over a blank page"
    yield row("30 elements on a page, until each has its plan", page["ms"], check)


def rows(folder: Path) -> Iterator[Row]:
    for work in (
        plan_event(),
        small_commands(folder),
        bounds(folder),
        million_rows(folder),
        operator(folder),
        many_elements(),
    ):
        yield from work
