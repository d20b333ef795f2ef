"""Liu et al.'s two recurrences, each step as one array operation."""

import numpy as np

from .model import TOLERANCE, Floats, Json, column, quality, utility_scale


def best_by_cost(scenario: Json, title: Json, steps: int) -> Floats:
    """Recurrence pi: the title's highest total utility within each number of steps."""
    clients, curve = title["audience"]["clients"], title["curve"]
    kbps = column(clients, "kbps", 0)
    weights = column(clients, "count", 1) * utility_scale(scenario, curve, kbps)
    capacity = np.minimum(kbps / scenario["step_kbps"] + TOLERANCE, steps).astype(int)
    takers = np.bincount(capacity, weights, steps + 1)[::-1].cumsum()[::-1]
    rates = np.arange(steps + 1.0) * scenario["step_kbps"]
    not_under = np.triu(np.full((steps + 1, steps + 1), -np.inf))
    value = quality(curve, rates)
    best = by_top = np.nan_to_num(value * takers, nan=-np.inf)
    for layers in range(1, scenario["max_layers"]):
        pairs = np.outer(takers, -np.nan_to_num(value))
        pairs += by_top
        pairs += not_under
        value = quality(curve, rates - layers * scenario["layer_overhead_kbps"])
        by_top = pairs.max(axis=1) + np.nan_to_num(value * takers, nan=-np.inf)
        best = np.maximum(best, by_top)
    return np.maximum.accumulate(best)


def mean_utility(scenario: Json) -> float:
    """Recurrence omega: the best split of the budget."""
    steps = int(scenario["budget_kbps"] / scenario["step_kbps"] + TOLERANCE)
    total = np.zeros(steps + 1)
    for title in scenario["titles"]:
        before = np.lib.stride_tricks.sliding_window_view(np.r_[np.full(steps, -np.inf), total], steps + 1)
        total = (before + best_by_cost(scenario, title, steps)[::-1]).max(axis=1)
    viewers = sum(column(title["audience"]["clients"], "count", 1).sum() for title in scenario["titles"])
    return float(total[-1] / viewers)
