import { html } from "lit";
import type { App } from "../app";
import { openFile } from "../shell/open";
import { numberOr } from "../state/number-or";
import { valueAt } from "../state/paths";
import { fieldError, numberField } from "../ui/fields";
import { type Grid, grid } from "../ui/grid";
import { PERCENT, TEXT } from "../ui/input";
import { evenStops } from "./stops";

const loss = { step: ".loss", label: "Loss (%)", format: PERCENT, empty: "0" };
const burst = { step: ".burst", label: "Burst", empty: "–" };
const bandwidth = { step: ".kbps", label: "Link (kbit/s)" };
const viewers = { step: ".count", label: "Viewers" };

const FORMS: Record<string, Omit<Grid, "path"> & { label: string }> = {
  groups: {
    label: "Groups",
    noun: "group",
    columns: [
      { step: ".name", label: "Name", format: TEXT },
      viewers,
      bandwidth,
      { step: ".kbps_spread", label: "Spread (%)", format: PERCENT, empty: "0" },
      loss,
    ],
    newRow: (last) => ({
      count: valueAt(last, "count") ?? 100,
      kbps: 2000,
      kbps_spread: 0.2,
      loss: 0.01,
      loss_spread: 0.5,
    }),
  },
  clients: {
    label: "Clients",
    noun: "client",
    columns: [{ step: ".id", label: "Name", format: TEXT }, bandwidth, loss, burst, { ...viewers, empty: "1" }],
    newRow: () => ({ kbps: 2000 }),
  },
  histogram: {
    label: "Histogram",
    noun: "bin",
    columns: [
      { step: ".from_kbps", label: "From (kbit/s)" },
      { step: ".to_kbps", label: "To (kbit/s)" },
      viewers,
      loss,
      burst,
    ],
    newRow(last) {
      const from_kbps = numberOr(valueAt(last, "to_kbps"), 500);
      return { from_kbps, to_kbps: numberOr(from_kbps * 2, 1000), count: valueAt(last, "count") ?? 100 };
    },
  },
};

const SPEEDS = evenStops(0.2, 2, 0.05);
const LOSSES = evenStops(0, 4, 0.1);

function importText(app: App, text: string): void {
  openFile(app, new File([text], "The pasted table"));
}

function pasteBox(app: App) {
  const paste = (event: ClipboardEvent) => {
    event.preventDefault();
    importText(app, event.clipboardData?.getData("text/plain") ?? "");
  };
  return html`<input class="paste" aria-label="Paste a table" placeholder="Paste a table with its header here" @paste=${paste} />`;
}

export function audience(app: App) {
  if (app.store.get("method.name") === "relay" && app.store.list("method.events").length)
    return html`<p class="hint">The viewers are those who join under Method.</p>`;
  const path = app.pathOf("audience");
  const rows = (form: string) => app.store.list(`${path}.${form}`).length;
  const open = app.choice("audience form", Object.keys(FORMS).find(rows) ?? "groups");
  const form = FORMS[open];
  const button = ([name, { label }]: [string, { label: string }]) =>
    html`<button type="button" aria-pressed=${name === open} @click=${() => app.choose("audience form", name)}
      >${label}${rows(name) ? html`<small>${rows(name).toLocaleString("en")}</small>` : ""}</button>`;
  return html`<div class="segments" role="group" aria-label="Form of the audience">${Object.entries(FORMS).map(button)}</div>
    ${open === "groups" ? "" : pasteBox(app)}
    ${form && grid(app, { ...form, path: `${path}.${open}`, pasteWithHeader: (text) => importText(app, text) })}
    ${fieldError(`${path}-error`, app.error?.path === path ? app.error.message : undefined)}`;
}

/** Moves the whole audience, and leaves its measurements as they are. */
export function shift(app: App) {
  const speed = { path: "all_links.kbps_scale", label: "Speed of all links", unit: "%", format: PERCENT, empty: "100" };
  const lossScale = { path: "all_links.loss_scale", label: "Loss of all links", unit: "×", empty: "1" };
  return html`${numberField(app, { ...speed, stops: SPEEDS, restsAt: 1 })}
    ${app.store.get("transport") === "reliable" ? "" : numberField(app, { ...lossScale, stops: LOSSES, restsAt: 1 })}`;
}
