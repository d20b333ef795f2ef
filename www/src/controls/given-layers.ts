import { html } from "lit";
import type { App } from "../app";
import { numberOr } from "../state/number-or";
import type { Row } from "../state/scenario";
import { numberField } from "../ui/fields";
import { grid } from "../ui/grid";
import { isResent, termsOf } from "../ui/terms";

const CODE = [
  { step: ".n", label: "n", empty: "auto" },
  { step: ".k", label: "k", empty: "auto" },
] as const;

function priorityBlock(app: App, title: `titles[${number}]`) {
  const columns = [
    { step: ".k", label: "Packets needed (k)" },
    { step: ".height_bytes", label: "Bytes of each packet" },
  ] as const;
  const newRow = (last: Row<"titles[0].block.layers">): typeof last => ({ k: last?.k ?? 1, height_bytes: 1 });
  return html`${numberField(app, { path: `${title}.base.n`, label: "Base: packets (n)" })}
    ${numberField(app, { path: `${title}.base.k`, label: "Base: needed (k)" })}
    ${numberField(app, { path: `${title}.block.n`, label: "Priority block: packets" })}
    ${grid(app, { path: `${title}.block.layers`, noun: "layer", columns, newRow })}`;
}

/** The plan that the `fixed` method scores. */
export function givenLayers(app: App) {
  const title = `titles[${app.title}]` as const;
  if (app.store.get(`${title}.base`) != null) return priorityBlock(app, title);
  const path = `${title}.layers` as const;
  const layers = app.store.list(path);
  const byRate = layers.some((layer) => layer?.parity_kbps != null);
  const columns = [
    { step: ".source_kbps", label: "Video (kbit/s)" },
    ...(byRate ? [{ step: ".parity_kbps", label: "Parity (kbit/s)" } as const] : []),
    ...(isResent(app) && layers.every((layer) => layer?.n === layer?.k) ? [] : CODE),
  ] as const;
  const newRow = (last: Row<typeof path>): typeof last => ({
    source_kbps: numberOr(Math.round(Number(last?.source_kbps) * 1.25), 1000),
  });
  return grid(app, { path, noun: termsOf(app).layer, columns, newRow });
}
