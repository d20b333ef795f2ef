import { html } from "lit";
import type { App } from "../app";
import { openPasted } from "../files/open";
import { hasOneLink, isExamples } from "../state/meanings";
import { numberOr } from "../state/number-or";
import type { Row } from "../state/scenario";
import { errorOf, fieldError, numberField } from "../ui/fields";
import { type Grid, type GridColumn, grid } from "../ui/grid";
import { PERCENT, TEXT } from "../ui/input";
import { isResent, useOf } from "../ui/terms";
import { evenStops } from "./stops";

const loss = { step: ".loss", label: "Loss (%)", format: PERCENT, empty: "0" } as const;
const burst = { step: ".burst", label: "Burst", empty: "–" } as const;
const wider = [
  { step: ".burst_ms", label: "Burst time (ms)", empty: "–" },
  { step: ".loss_in_burst", label: "Loss in a burst (%)", format: PERCENT, empty: "100" },
  { step: ".loss_between", label: "Loss between bursts (%)", format: PERCENT, empty: "0" },
] as const;
const screen = { step: ".screen", label: "Screen", format: TEXT, empty: "any" } as const;
const bandwidth = { step: ".kbps", label: "Link (kbit/s)" } as const;
const roundTrip = { step: ".rtt_ms", label: "Round trip (ms)", empty: "–" } as const;
const viewers = { step: ".count", label: "Viewers" } as const;

export const AUDIENCE_FORMS = ["groups", "clients", "histogram"] as const;
type Form = (typeof AUDIENCE_FORMS)[number];
const FORMS: { [F in Form]: Omit<Grid<`audience.${F}`>, "path"> & { label: string } } = {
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
    extra: [
      { step: ".loss_spread", label: "Spread of loss (%)", format: PERCENT, empty: "0" },
      burst,
      ...wider,
      screen,
    ],
    newRow: (last): Row<"audience.groups"> => ({
      count: last?.count ?? 100,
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
    extra: [roundTrip, ...wider, screen],
    newRow: (): Row<"audience.clients"> => ({ kbps: 2000 }),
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
    newRow(last): Row<"audience.histogram"> {
      const from_kbps = numberOr(last?.to_kbps, 500);
      return { from_kbps, to_kbps: numberOr(from_kbps * 2, 1000), count: last?.count ?? 100 };
    },
  },
};

const SPEEDS = evenStops(0.2, 2, 0.05);
const LOSSES = evenStops(0, 4, 0.1);

/** A form's columns for the scenario's use. Those that it has no need of are still shown where they hold a value. */
function columnsOf(app: App, form: Form) {
  const { columns, extra = [] } = FORMS[form] as { columns: readonly GridColumn[]; extra?: readonly GridColumn[] };
  const isOne = form === "clients" && useOf(app) === "link";
  const rare = isResent(app) ? [".loss", ".burst"] : isOne ? [".id", ".count"] : [];
  const traced = { ...bandwidth, empty: "its trace" };
  const isUsual = (column: GridColumn) =>
    column === traced || columns.includes(column) ? !rare.includes(column.step) : isOne && column === roundTrip;
  const hasTraces = form === "clients" && app.store.list(`${app.pathOf("audience")}.clients`)[0]?.trace != null;
  const all = [...columns, ...extra].map((column) => (hasTraces && column === bandwidth ? traced : column));
  return { columns: all.filter(isUsual), extra: all.filter((column) => !isUsual(column)) };
}

export function audience(app: App) {
  if (app.store.get("method.name") === "relay" && app.store.list("method.events").length)
    return html`<p class="hint">The viewers are those who join under Method.</p>`;
  const path = app.pathOf("audience");
  const rows = (form: Form) => app.store.list(`${path}.${form}`).length;
  const open = app.choice("audience form", AUDIENCE_FORMS.find(rows) ?? "groups");
  const button = (name: Form) =>
    html`<button type="button" aria-pressed=${name === open} @click=${() => app.choose("audience form", name)}
      >${FORMS[name].label}${rows(name) ? html`<small>${rows(name).toLocaleString("en")}</small>` : ""}</button>`;
  const paste = (event: ClipboardEvent) => openPasted(app, event);
  const pasteBox = html`<input class="paste" aria-label="Paste a table" placeholder="Paste a table with its header here" @paste=${paste} />`;
  const whole = {
    name: "audience",
    isExample: isExamples(app.store, "audience"),
    replace: (rows: unknown[]) => app.store.set(path, { [open]: rows }),
  };
  const others = AUDIENCE_FORMS.filter((form) => form !== open && rows(form));
  const alsoCounted = html`<p class="hint">The rows under ${others.map((form) => FORMS[form].label).join(" and ")} count too.
    <button type="button" class="link" @click=${() => app.store.set(path, { [open]: app.store.get(`${path}.${open}`) })}>Remove them</button></p>`;
  const table = { ...FORMS[open], ...columnsOf(app, open), path: `${path}.${open}`, whole, pasteWithHeader: paste };
  const isOneLink = useOf(app) === "link" && hasOneLink(app.store);
  const forms = html`<div class="segments" role="group" aria-label="Form of the audience">${AUDIENCE_FORMS.map(button)}</div>
    ${open === "groups" ? "" : pasteBox}`;
  return html`${isOneLink ? "" : forms} ${grid(app, table as unknown as Grid<"audience.clients">)} ${others.length && rows(open) ? alsoCounted : ""}
    ${fieldError(`${path}-error`, errorOf(app, path))}`;
}

/** Moves the whole audience, and leaves its measurements as they are. */
export function shift(app: App) {
  const speed = { label: "Speed of all links", unit: "%", format: PERCENT, empty: "100" };
  const lossScale = { label: "Loss of all links", unit: "×", empty: "1" };
  return html`${numberField(app, { ...speed, path: "all_links.kbps_scale", stops: SPEEDS, restsAt: 1 })}
    ${app.store.get("transport") === "reliable" ? "" : numberField(app, { ...lossScale, path: "all_links.loss_scale", stops: LOSSES, restsAt: 1 })}`;
}
