"""Prints the tables of docs/performance.md. `scripts/bench` builds what it needs, and runs it."""

import tempfile
from collections.abc import Iterable
from pathlib import Path

import limits
import speed
import video
import waits


def show(headings: list[str], rows: Iterable[list[str]]) -> None:
    print(f"\n| {' | '.join(headings)} |\n{'|---' * len(headings)}|")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


with tempfile.TemporaryDirectory() as name:
    show(speed.HEADINGS, waits.rows(Path(name)))
    show(speed.HEADINGS, speed.rows(Path(name)))
    show(speed.HEADINGS, video.rows(Path(name)))
    show(limits.REFUSAL_HEADINGS, limits.refusals(Path(name)))
    show(limits.GROWTH_HEADINGS, limits.growth(Path(name)))
