"""Max-min water-filling, for a budget that admits everyone who can take the lowest rate."""

import numpy as np

from .model import Json, column


def level(scenario: Json) -> float:
    clients, points = scenario["audience"]["clients"], scenario["curve"]["points"]
    needs = np.minimum(column(clients, "kbps", 0), points[-1][0] / (1 - column(clients, "loss", 0)))
    order = np.argsort(needs)[np.count_nonzero(needs < points[0][0]) :]
    needs, counts = needs[order], column(clients, "count", 1)[order]
    left = scenario["budget_kbps"] - np.r_[0, np.cumsum(needs * counts)[:-1]]
    levels = left / np.cumsum(counts[::-1])[::-1]
    return float(levels[np.argmax(levels < needs)])
