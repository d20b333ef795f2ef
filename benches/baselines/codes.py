"""One title's choice of codes as facility location: what each code gives each client."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .loss import decode_chances
from .model import TOLERANCE, Floats, Json, column, quality, utility_scale


@dataclass
class Codes:
    """The codes that give some client anything. Costs are in packets a block."""

    k: NDArray[np.int64]
    parity: NDArray[np.int64]
    gains: Floats
    """By code and client: what it adds to the mean utility, over playing nothing."""
    outage: float
    budget: int
    layers: int


def codes(scenario: Json) -> Codes:
    clients, curve = scenario["audience"]["clients"], scenario["curve"]
    packet_kbps = 8 * scenario["packet_bytes"] / scenario["block_ms"]
    kbps, count = column(clients, "kbps", 0), column(clients, "count", 1)
    capacity = (kbps / packet_kbps + TOLERANCE).astype(int)
    budget = int(scenario["budget_kbps"] / packet_kbps + TOLERANCE)
    longest = min(budget, capacity.max())
    outage = scenario.get("outage_quality", 0) if scenario.get("utility", "quality") == "quality" else 0

    last, parity = np.tril_indices(longest)
    n = last + 1
    chances = np.concatenate(decode_chances(clients, longest))
    suits = (n[:, None] <= capacity) & (chances >= 1 - scenario.get("max_block_failure", 1))
    values = np.nan_to_num(quality(curve, (n - parity) * packet_kbps))
    gains = np.maximum(np.outer(values, utility_scale(scenario, curve, kbps)) - outage, 0)
    gains *= chances * suits * (count / count.sum())
    useful = gains.any(axis=1)
    return Codes((n - parity)[useful], parity[useful], gains[useful], outage, budget, scenario["max_layers"])
