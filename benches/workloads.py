"""The benchmark's audiences and scenarios. All are made up, from fixed seeds."""

from pathlib import Path

import numpy as np

from baselines.model import Json

SPORT: Json = {"metric": "vmaf", "points": [[200, 12], [800, 29], [2000, 46], [7000, 72], [16_000, 85], [40_000, 94]]}


def links(count: int) -> list[Json]:
    """They lose from 0.01% to 10% of packets, in runs of 1.2 to 4."""
    random = np.random.default_rng(1)
    losses, bursts = 1e-4 * 1000 ** random.random(count), random.uniform(1.2, 4, count)
    return [{"kbps": 1e6, "loss": loss, "burst": burst} for loss, burst in zip(losses, bursts, strict=True)]


def wider_links(count: int) -> list[Json]:
    """The same, with a tenth of their loss between bursts."""
    return [link | {"loss_between": link["loss"] / 10, "loss_in_burst": 0.7} for link in links(count)]


def homes(count: int) -> list[Json]:
    """Weighted broadband lines, around 15 Mbit/s and 0.1% of loss, no two alike."""
    random = np.random.default_rng(2)
    speeds, weights = random.lognormal(np.log(15_000), 1.0, count), random.lognormal(0, 0.8, count)
    losses = np.minimum(random.lognormal(np.log(1e-3), 1.3, count), 0.3)
    return [
        {"kbps": round(kbps, 1), "loss": round(loss, 8), "burst": 2, "count": round(weight, 3)}
        for kbps, loss, weight in zip(speeds.tolist(), losses.tolist(), weights.tolist(), strict=True)
    ]


def broadcast(lines: int) -> Json:
    settings = {"budget_kbps": 10_000, "max_layers": 5, "packet_bytes": 1250, "block_ms": 100}
    return settings | {"curve": SPORT, "audience": {"clients": homes(lines)}}


def fading(lines: int) -> Json:
    """Their bursts last from 2 to 20 ms."""
    times = np.random.default_rng(5).uniform(2, 20, lines).tolist()
    clients = [home | {"burst": None, "burst_ms": ms} for home, ms in zip(homes(lines), times, strict=True)]
    return broadcast(1) | {"audience": {"clients": clients}}


def channels(titles: int, lines: int) -> Json:
    """Titles of unequal popularity and difficulty on one audience, with the default packets and blocks."""

    def curve(rank: int) -> Json:
        ease = 0.5 + (rank * 7 % 30) / 30
        return SPORT | {"points": [[kbps * ease, vmaf] for kbps, vmaf in SPORT["points"]]}

    return {
        "budget_kbps": 6000 * titles,
        "max_block_failure": 0.001,
        "zipf_skew": 0.8,
        "audience": {"clients": homes(lines)},
        "titles": [{"curve": curve(rank)} for rank in range(titles)],
    }


def promised(scenario: Json) -> Json:
    bad_day = {"weight": 0.1, "kbps_scale": 0.8, "loss_scale": 1.5}
    return scenario | {"promise": {"served_share": 0.95, "glitch_every_s": 3600}, "conditions": [{}, bad_day]}


def played(sessions: int) -> Json:
    """Nine rungs for sessions of 400 steps of about a second, which wander around 2 Mbit/s."""
    random = np.random.default_rng(6)

    def client() -> Json:
        level = np.convolve(random.normal(0, 0.25, 459), 0.93 ** np.arange(60), "valid")
        trace = np.c_[random.uniform(0.8, 1.2, 400), random.lognormal(np.log(2000), 0.9) * np.exp(level)]
        return {"trace": trace.round(3).tolist(), "rtt_ms": 80}

    curve = [[100, 20], [200, 35], [400, 52], [800, 68], [1600, 81], [3200, 90], [6400, 95], [12_000, 97]]
    limits = {"max_layers": 9, "max_mean_delivered_kbps": 2000, "promise": {"max_stall_share": 0.005}}
    return limits | {
        "delivery": "simulcast",
        "transport": "reliable",
        "player": {},
        "curve": {"metric": "vmaf", "points": curve},
        "audience": {"clients": [client() for _ in range(sessions)]},
    }


def layering(steps: int, titles: int) -> Json:
    """Each title has a viewer at every step."""
    random = np.random.default_rng(3)
    step_kbps = 25_600 / steps

    def title(rank: int) -> Json:
        counts = (random.uniform(1, 100, steps) / rank).tolist()
        return {
            "curve": {"metric": "psnr", "points": [[50, 24], [400 + 40 * rank, 34], [25_600, 48]]},
            "audience": {"clients": [{"kbps": step_kbps * (i + 1), "count": count} for i, count in enumerate(counts)]},
        }

    settings = {"budget_kbps": 25_600, "step_kbps": step_kbps, "max_layers": 30, "layer_overhead_kbps": 25}
    return settings | {
        "method": {"name": "layering"},
        "utility": "afi",
        "titles": [title(i + 1) for i in range(titles)],
    }


def small(seed: int, links: int = 24) -> Json:
    """Links of up to 40 packets a block, which an exact solver can still manage."""
    random = np.random.default_rng(seed)

    def client() -> Json:
        link = {"kbps": min(random.lognormal(6.8, 0.55), 1600), "count": int(random.integers(1, 41))}
        link["loss"] = min(random.exponential(0.035), 0.2)
        return link | ({"burst": random.uniform(1.3, 5)} if random.random() < 0.65 else {})

    rates = 100 * 1.6 ** np.arange(9)
    utility = random.choice(["quality", "afi"], p=[0.7, 0.3])
    return {
        "budget_kbps": 40 * int(random.integers(36, 56)),
        "max_layers": int(random.integers(3, 6)),
        "packet_bytes": 1250,
        "block_ms": 250,
        "max_block_failure": random.choice([0.01, 1.0]),
        "utility": utility,
        "outage_quality": 15 if utility == "quality" else 0,
        "curve": {"metric": "psnr", "points": np.c_[rates, 23 + random.uniform(0.3, 3.6, 9).cumsum()].tolist()},
        "audience": {"clients": [client() for _ in range(links)]},
    }


def unicast(clients: int) -> Json:
    return {"budget_kbps": 8000 * clients, "method": {"name": "unicast"}, "curve": SPORT} | {
        "audience": {"clients": homes(clients)}
    }


def one_stream(loss: float) -> Json:
    client = {"kbps": 20_000, "loss": loss, "burst": 2, "rtt_ms": 40}
    return {"method": {"name": "unicast", "duration_s": 60}, "curve": SPORT, "audience": {"clients": [client]}}


def write_csv(path: Path, rows: int) -> None:
    with path.open("w") as file:
        file.write("id,kbps,loss (fraction),burst,count\n")
        for row, home in enumerate(homes(rows)):
            file.write(f"line-{row},{home['kbps']},{home['loss']:.8f},{home['burst']},{home['count']}\n")


def mid_sized(seed: int) -> Json:
    """From 1 to 12 titles on 30 to 2,000 lossy links, under a limit on failure, with a tight or a loose budget."""
    random = np.random.default_rng(1000 + seed)
    titles, lines = int(random.choice([1, 1, 1, 2, 3, 5, 8, 12])), int(30 * (2000 / 30) ** random.random())
    median_kbps, median_loss = 1500 * 10 ** random.random(), 1e-3 * 30 ** random.random()

    def client() -> Json:
        link = {"kbps": random.lognormal(np.log(median_kbps), 0.8), "count": int(random.integers(1, 20))}
        link["loss"] = min(random.lognormal(np.log(median_loss), 1.0), 0.25)
        return link | ({"burst": random.uniform(1.2, 5)} if random.random() < 0.7 else {})

    return channels(titles, 1) | {
        "budget_kbps": titles * median_kbps * 0.3 * 8 ** random.random(),
        "max_layers": int(random.integers(2, 7)),
        "block_ms": int(random.choice([100, 200, 500])),
        "max_block_failure": random.choice([1e-2, 1e-3, 1e-4]),
        "delivery": random.choice(["layered", "simulcast"], p=[0.7, 0.3]),
        "audience": {"clients": [client() for _ in range(lines)]},
    }
