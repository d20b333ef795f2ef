"""Times a baseline here, our planner in Chromium, and our command."""

import json
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from baselines.model import Json

ROOT = Path(__file__).resolve().parent.parent
# Work is repeated for about this long, and the fastest run counts. The browser does the same.
REPEAT_MS = 2000

T = TypeVar("T")


def fastest(work: Callable[[], T]) -> tuple[T, float]:
    """The answer, and the least time in ms."""
    times: list[float] = []
    while True:
        start = time.perf_counter()
        answer = work()
        times.append((time.perf_counter() - start) * 1000)
        if sum(times) > REPEAT_MS:
            return answer, min(times)


def in_browser(task: str, **arguments: object) -> Any:
    """The answer of a task in www/bench/tasks.js."""
    request = json.dumps({"task": task, "repeatMs": REPEAT_MS} | arguments)
    done = subprocess.run(
        ["node", ROOT / "www/bench/tasks.js"], input=request, stdout=subprocess.PIPE, text=True, check=True
    )
    return json.loads(done.stdout)


def in_wasm(scenario: Json, call: str = "plan", *arguments: float) -> tuple[Any, float]:
    """The answer of a method of `Workload` in src/bench.rs, and its least time in ms."""
    timed = in_browser("workload", scenario=json.dumps(scenario), call=call, args=arguments)
    return timed["answer"], timed["ms"]


@dataclass
class Run:
    """One run of the command."""

    status: int
    answer: Json
    """Its result, or its error."""
    ms: float
    megabytes: float


# A child's peak memory starts at its parent's, so a small process starts the command.
MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.call(sys.argv[1:])
print(status, time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr)
"""


def natively(*arguments: str | Path) -> Run:
    command: list[str | Path] = [sys.executable, "-c", MEASURE, ROOT / "target/release/layerplan", *arguments, "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    *said, figures = done.stderr.splitlines()
    status, seconds, peak = map(float, figures.split())
    peak_bytes = peak if sys.platform == "darwin" else peak * 1024
    return Run(int(status), json.loads(done.stdout or said[-1]), seconds * 1000, peak_bytes / 1e6)


def quickest(*arguments: str | Path) -> Run:
    """The fastest of three runs, or of up to 20 short ones."""
    runs = [natively(*arguments) for _ in range(3)]
    while len(runs) < 20 and sum(run.ms for run in runs) < REPEAT_MS:
        runs.append(natively(*arguments))
    return min(runs, key=lambda run: run.ms)


def on_scenario(folder: Path, scenario: Json, *command: str) -> Run:
    path = folder / "scenario.json"
    path.write_text(json.dumps(scenario))
    return natively(*(command or ["plan"]), path)


def require(holds: bool, claim: str) -> None:
    if not holds:
        raise SystemExit(f"error: the benchmark expected that {claim}")
