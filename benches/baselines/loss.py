"""Loss tables: the chain followed packet by packet, for all links at once."""

import numpy as np

from .model import Floats, Json, column


def decode_chances(clients: list[Json], longest: int) -> list[Floats]:
    """`table[n][parity, link]` is the chance that at most `parity` of `n` packets are lost."""
    loss, burst = column(clients, "loss", 0), column(clients, "burst", np.nan)
    leave = np.where(np.isnan(burst), 1 - loss, 1 / burst)
    enter = leave * loss / (1 - loss)
    # By the next packet's state, and the losses before it. Sums over losses follow the same recurrence.
    good, bad = np.tile(1 - loss, (longest + 1, 1)), np.tile(loss, (longest + 1, 1))
    table = [np.ones((0, len(clients)))]
    for n in range(1, longest + 1):
        arrived, lost = good[:n], bad[: n - 1]
        at_most, next_bad = arrived.copy(), arrived * enter
        at_most[1:] += lost
        next_bad[1:] += lost * (1 - leave)
        np.subtract(at_most, next_bad, out=good[:n])
        bad[:n] = next_bad
        table.append(at_most)
    return table


def wider_failures(clients: list[Json], k: int, n: int) -> Floats:
    """The failure of one code on links that also lose between bursts, and deliver in them."""
    between, in_burst = column(clients, "loss_between", 0), column(clients, "loss_in_burst", 1)
    share, leave = (column(clients, "loss", 0) - between) / (in_burst - between), 1 / column(clients, "burst", 1)
    enter = leave * share / (1 - share)
    # By the losses so far, up to the parity, and the next packet's state.
    good, bad = np.zeros((2, n - k + 1, len(clients)))
    good[0], bad[0] = 1 - share, share
    failure = np.zeros(len(clients))
    for _ in range(n):
        for state, loss in ((good, between), (bad, in_burst)):
            lost = state * loss
            state -= lost
            state[1:] += lost[:-1]
            failure += lost[-1]
        change = good * enter - bad * leave
        good -= change
        bad += change
    return failure
