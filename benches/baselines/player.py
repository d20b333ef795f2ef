"""The player, a segment at a time for all sessions at once."""

import numpy as np

from .model import Floats, Json, column

SEGMENT_S, BUFFER_S, SEGMENTS, SAFETY = 4.0, 30.0, 75, 0.9
HALF_LIVES_S = np.array([[3.0], [8.0]])


class Sessions:
    """All traces end to end, so that one search finds a step for every session."""

    def __init__(self, clients: list[Json]) -> None:
        traces = [np.array(client["trace"], dtype=float) for client in clients]
        seconds, self.kbps = np.concatenate(traces).T.copy()
        self.end_s, self.end_kbits = seconds.cumsum(), (seconds * self.kbps).cumsum()
        last = np.cumsum([len(trace) for trace in traces]) - 1
        self.period_s, self.period_kbits = (np.diff(ends[last], prepend=0) for ends in (self.end_s, self.end_kbits))
        self.first_s, self.first_kbits = self.end_s[last] - self.period_s, self.end_kbits[last] - self.period_kbits
        self.rtt_s = column(clients, "rtt_ms", 0) / 1000

    def flow_s(self, start_s: Floats, kbits: Floats) -> Floats:
        at = self.first_s + start_s % self.period_s
        step = self.end_s.searchsorted(at, "right")
        wanted = self.end_kbits[step] - (self.end_s[step] - at) * self.kbps[step] - self.first_kbits + kbits
        rounds, rest = np.divmod(wanted, self.period_kbits)
        rest += self.first_kbits
        step = self.end_kbits.searchsorted(rest)
        took: Floats = rounds * self.period_s + self.end_s[step] - (self.end_kbits[step] - rest) / self.kbps[step] - at
        return took


def mean_kbps(sessions: Sessions, ladder: Floats) -> tuple[float, float]:
    """The mean rate that is played, and the mean time stalled."""
    rtt = sessions.rtt_s
    now, buffer, total, stalled, played = np.zeros((5, len(rtt)))
    averages, kbps, caution = np.zeros((2, len(rtt))), np.full(len(rtt), ladder[0]), SAFETY
    for segment in range(SEGMENTS):
        flow = sessions.flow_s(now + rtt, kbps * SEGMENT_S)
        took = flow + rtt
        stalled += np.maximum(took - buffer, 0) * (segment > 0)
        played += kbps
        filled = np.maximum(buffer - took, 0) + SEGMENT_S
        buffer = np.minimum(filled, BUFFER_S - SEGMENT_S)
        now += took + filled - buffer
        total += flow
        averages += (1 - np.exp2(-flow / HALF_LIVES_S)) * (kbps * SEGMENT_S / flow - averages)
        estimate = (averages / (1 - np.exp2(-total / HALF_LIVES_S))).min(axis=0)
        most = np.minimum((SEGMENT_S - rtt) * SAFETY, (buffer - rtt) * caution) * estimate / SEGMENT_S
        kbps = ladder[np.maximum(ladder.searchsorted(most, "right") - 1, 0)]
        caution = max(caution * 0.9, 0.5)
    return float(played.mean() / SEGMENTS), float(stalled.mean())
