"""Each workload beside its baseline, with their answers checked against each other."""

import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import workloads
from baselines import highs, layering, loss, player, swaps, water
from timing import fastest, in_browser, in_wasm, on_scenario, require

HEADINGS = ["Work", "Ours, ms", "Baseline", "Its ms", "Ratio", "Check"]
Row = list[str]


def row(work: str, ms: float, check: str, baseline: str = "", baseline_ms: float = 0) -> Row:
    beside = [baseline, f"{baseline_ms:,.0f}", f"{baseline_ms / ms:,.{int(baseline_ms < 10 * ms)}f}×"]
    return [work, f"{ms:,.{int(ms < 100)}f}", *(beside if baseline else [""] * 3), check]


def loss_tables() -> Iterator[Row]:
    links, longest, random = workloads.links(1000), 255, np.random.default_rng(4)
    table, baseline_ms = fastest(lambda: loss.decode_chances(links, longest))
    lengths = random.integers(1, longest + 1, 20_000).tolist()
    cells = [(int(random.integers(len(links))), n, int(random.integers(min(n, 60)))) for n in lengths]
    for negligible, work in [
        (1e-6, "Loss tables: 1,000 links, blocks to 255"),
        (1e-12, "The same, as the planner has them"),
    ]:
        scenario = json.dumps({"curve": workloads.SPORT, "audience": {"clients": links}})
        ours = in_browser("lossTable", scenario=scenario, args=[longest, negligible], cells=cells)
        error = max(
            abs(table[n][parity, link] - own) for (link, n, parity), own in zip(cells, ours["answer"], strict=True)
        )
        require(error <= negligible + 6e-8, f"the loss tables agree, but they differ by {error}")
        yield row(work, ours["ms"], f"{len(cells):,} cells within {error:.0e}", "NumPy, over all links", baseline_ms)


def wider_kernel() -> Iterator[Row]:
    links, k, n = workloads.wider_links(1000), 200, 255
    theirs, baseline_ms = fastest(lambda: loss.wider_failures(links, k, n))
    ours, ms = in_wasm({"curve": workloads.SPORT, "audience": {"clients": links}}, "failures", k, n, 1e-12)
    error = np.max(np.abs(ours - theirs) / np.maximum(theirs, 1e-12))
    require(error <= 1e-9, f"the failures agree, but they differ by {error}")
    yield row(
        "The wider channel: 200 + 55 on 1,000 links", ms, "The same to 9 digits", "NumPy, over all links", baseline_ms
    )


def exact_layers() -> Iterator[Row]:
    scenario = workloads.layering(512, 20)
    (theirs, baseline_ms), ([ours], ms) = fastest(lambda: layering.mean_utility(scenario)), in_wasm(scenario)
    require(abs(ours - theirs) <= 1e-9 * theirs, f"layering scores {theirs}, but it scores {ours}")
    yield row(
        "`layering`: 512 steps, 20 titles, 30 layers", ms, "The same score", "The recurrences in NumPy", baseline_ms
    )


def small_cases() -> Iterator[Row]:
    scenarios = [workloads.small(seed) for seed in range(10)]
    theirs, ours = [fastest(partial(highs.mean_utility, own)) for own in scenarios], [in_wasm(own) for own in scenarios]
    gap = max(1 - own / best for (best, _), ([own], _) in zip(theirs, ours, strict=True))
    require(gap <= 1e-3, f"joint comes within 0.1% of HiGHS, but it is {gap:.3%} under")
    ratios = [their_ms / ms for (_, their_ms), (_, ms) in zip(theirs, ours, strict=True)]
    check = f"At most {max(gap, 0):.4%} under; singly {min(ratios):,.0f}× to {max(ratios):,.0f}×"
    ms, baseline_ms = sum(ms for _, ms in ours), sum(ms for _, ms in theirs)
    yield row("`joint`: ten cases of 24 links, in all", ms, check, "HiGHS through SciPy", baseline_ms)


def homes(folder: Path) -> Iterator[Row]:
    scenario = workloads.broadcast(1639)
    (theirs, baseline_ms), ([ours], ms) = fastest(lambda: swaps.mean_utility(scenario)), in_wasm(scenario)
    require(ours >= theirs * (1 - 1e-5), f"joint scores at least {theirs}, but it scores {ours}")
    check = f"{ours:.3f} against {theirs:.3f}"
    yield row("`joint`: 1,639 distinct links", ms, check, "Greedy and swaps in NumPy", baseline_ms)
    [ours, bound], ms = in_wasm(scenario | {"method": {"name": "joint", "bound": True}})
    require(max(ours, theirs) <= bound, f"no plan passes the bound of {bound}")
    yield row("The same, with its bound", ms, f"{bound / ours - 1:.2%} over the plan")
    fading = workloads.fading(1639)
    ([faded], ms), native = in_wasm(fading), on_scenario(folder, fading, "plan")
    require(faded == native.answer["mean_utility"], "wasm and native code give the same bits")
    yield row("`joint`: the same links with `burst_ms`", ms, f"The command's score, {faded:.3f}")


def channels(folder: Path) -> Iterator[Row]:
    scenario = workloads.channels(30, 40_000)
    ([ours], ms), native = in_wasm(scenario), on_scenario(folder, scenario, "plan")
    require(ours == native.answer["mean_utility"], "wasm and native code give the same bits")
    yield row("`joint`: 30 titles on 40,000 lines", ms, f"The command's score; it takes {native.ms:,.0f} ms")
    scenario = workloads.promised(workloads.channels(30, 1639))
    ([ours], ms), native = in_wasm(scenario), on_scenario(folder, scenario, "plan")
    require(ours == native.answer["mean_utility"] and native.answer["promise"]["kept"], "both keep the promise alike")
    yield row("`joint`: 30 titles on 1,639 lines, with a promise and a bad day", ms, "The promise is kept")


def playback() -> Iterator[Row]:
    scenario, apple = workloads.played(1000), [145, 365, 730, 1100, 2000, 3000, 4500, 6000, 7800]
    sessions = player.Sessions(scenario["audience"]["clients"])
    theirs, baseline_ms = fastest(lambda: player.mean_kbps(sessions, np.array(apple, dtype=float)))
    timed = in_browser("workload", scenario=json.dumps(scenario), call="play", args=[apple])
    require(np.allclose(timed["answer"], theirs, rtol=1e-4), f"the players give {theirs}, but ours {timed['answer']}")
    check, baseline = "The same rate and stalls", "NumPy, over all sessions"
    yield row("Playing 1,000 sessions on nine rungs", timed["ms"], check, baseline, baseline_ms)
    [ours], ms = in_wasm(workloads.played(103))
    yield row("`joint`: nine rungs, by playing 103 sessions", ms, f"It scores {ours:.2f}")


def unicast() -> Iterator[Row]:
    scenario = workloads.unicast(100_000)
    (theirs, baseline_ms), (ours, ms) = fastest(lambda: water.level(scenario)), in_wasm(scenario, "allocate")
    require(abs(ours - theirs) <= 1e-9 * theirs, f"the water level is {theirs}, but it is {ours}")
    yield row("`unicast`: allocation for 100,000 clients", ms, "The same level", "Water-filling in NumPy", baseline_ms)
    lost, ms = in_wasm(workloads.one_stream(loss=0.02), "stream")
    require(abs(lost - 0.02) < 0.002, f"the stream loses 2% of its packets, but it loses {lost:.2%}")
    yield row(
        "`unicast`: a minute of one 20 Mbit/s stream", ms, f"It loses {lost:.1%} on a 2% link", "Real time", 60_000
    )


def rows(folder: Path) -> Iterator[Row]:
    for work in (
        loss_tables(),
        wider_kernel(),
        exact_layers(),
        small_cases(),
        homes(folder),
        channels(folder),
        playback(),
        unicast(),
    ):
        yield from work
