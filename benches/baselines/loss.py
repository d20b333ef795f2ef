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
