"""The page's own video work: a curve from a clip, and Watch."""

import subprocess
from collections.abc import Iterator
from pathlib import Path

import workloads
from speed import Row, row
from timing import in_browser
from waits import pause

WATCH_SECONDS = 600


def rows(folder: Path) -> Iterator[Row]:
    clip = folder / "clip.mp4"
    source = ["-f", "lavfi", "-i", "testsrc2=size=1280x720:rate=30:duration=3,noise=alls=6:allf=t"]
    subprocess.run(["ffmpeg", "-v", "error", *source, "-pix_fmt", "yuv420p", clip], check=True)
    curve = in_browser("measureCurve", path=str(clip))
    yield row("A curve from 3 s of 720p", curve["ms"], pause(curve))
    lossy = workloads.broadcast(100) | {"budget_kbps": 2500, "keyframe_ms": 1000, "all_links": {"loss": 0.02}}
    seen = in_browser("watch", scenario=lossy, seconds=WATCH_SECONDS)
    before, after = seen["megabytes"]
    check = f"Two panes at {seen['fps']:.1f} frames a second; {before:,.0f} MB, and {after:,.0f} MB after ten minutes"
    yield row("Watch: the first picture", seen["ms"], check)
