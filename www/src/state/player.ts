/** A player needs whole rungs, fetched reliably. */
export const WITH_PLAYER = [
  { path: "player", value: { segment_s: 4 } },
  { path: "delivery", value: "simulcast" },
  { path: "transport", value: "reliable" },
] as const;
