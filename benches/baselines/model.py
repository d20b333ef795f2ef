"""The parts of a scenario that every baseline reads. They handle only the fields that the workloads use."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Json = dict[str, Any]
TOLERANCE = 1e-9


def column(clients: list[Json], field: str, default: float) -> Floats:
    return np.array([client.get(field, default) for client in clients], dtype=float)


def quality(curve: Json, kbps: Floats) -> Floats:
    """NaN where the stream does not play."""
    rates, qualities = np.array(curve["points"], dtype=float).T
    read = np.interp(np.log(np.maximum(kbps, rates[0])), np.log(rates), qualities)
    return np.where(kbps >= rates[0] - TOLERANCE, read, np.nan)


def utility_scale(scenario: Json, curve: Json, kbps: Floats) -> Floats:
    """What turns quality into each client's utility."""
    if scenario.get("utility") == "afi":
        return np.nan_to_num(1 / quality(curve, kbps))
    return np.ones_like(kbps)
