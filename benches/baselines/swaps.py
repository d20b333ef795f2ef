"""`joint` by greedy choice and single swaps, restarted under a few prices on bandwidth."""

import numpy as np

from .codes import codes
from .model import Json

# As shares of the most that could be gained for each packet of the budget.
PRICES = (0.0, 0.05, 0.2, 0.5)


def mean_utility(scenario: Json) -> float:
    own = codes(scenario)
    # Single precision halves the memory that each step reads.
    gains = own.gains.astype(np.float32)
    scratch = np.empty_like(gains)

    def best_beside(rest: list[int], price: float) -> tuple[list[int], float]:
        totals = np.maximum(gains, gains[rest].max(axis=0, initial=0), out=scratch).sum(axis=1)
        costs = np.maximum(own.k, own.k[rest].max(initial=0)) + own.parity + own.parity[rest].sum()
        scores = np.where((costs <= own.budget) & ~np.isin(own.k, own.k[rest]), totals - price * costs, -np.inf)
        best = int(scores.argmax())
        return [*rest, best], float(scores[best])

    def improved(plan: list[int], price: float) -> list[int]:
        score = -np.inf
        while True:
            grown = [plan] if len(plan) < own.layers else []
            for rest in grown + [plan[:i] + plan[i + 1 :] for i in range(len(plan))]:
                found, found_score = best_beside(rest, price)
                if found_score > score + 1e-6 * abs(found_score):
                    plan, score = found, found_score
                    break
            else:
                return plan

    worth_of_a_packet = own.gains.max(axis=0).sum() / own.budget
    plans = [improved(improved([], price * worth_of_a_packet), 0) if price else improved([], 0) for price in PRICES]
    return own.outage + max(float(own.gains[plan].max(axis=0).sum()) for plan in plans)
