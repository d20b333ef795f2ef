import { html } from "lit";
import { live } from "lit/directives/live.js";
import type { Varied } from "../../generated/types";
import type { App } from "../app";
import type { Path, ViewState } from "../state/scenario";
import { answered } from "../ui/answer";
import { select } from "../ui/fields";
import { input, PERCENT, PLAIN } from "../ui/input";
import { sweepable } from "./sweepable";

export function sweep(app: App) {
  const all = sweepable(app);
  const path =
    app.store.get("view.sweep.path") ??
    (app.store.get("transport") === "reliable" ? ("budget_kbps" satisfies Path) : all[0]?.path);
  // A scenario may name any number by its path.
  const unlisted: Varied = { path: String(path), label: String(path), unit: "", from: 0, to: 1 };
  const preset = all.find((varied) => varied.path === path) ?? unlisted;
  const format = preset.unit === "%" ? PERCENT : PLAIN;
  const [from, to] = (["from", "to"] as const).map(
    (end) => app.store.get(`view.sweep.${end}`) ?? Number(preset[end].toPrecision(6)),
  );
  const box = (end: "from" | "to", label: string, value: unknown) => html`<span class="box short">
    ${input(app, { path: `view.sweep.${end}`, format, unit: preset.unit, empty: format.show(value) }, label, "")}<span class="unit">${preset.unit}</span></span>`;
  const compare = app.store.get("view.sweep.compare") === true;
  const toggle = () => app.store.set("view.sweep.compare", compare ? undefined : true);
  const choices = Object.fromEntries(all.map(({ path, label }) => [path, label]));
  return html`<div class="stack">
    <div class="row">
      <label for="sweep">Vary</label>${select("sweep", "Vary", choices, preset.path, (path) => app.store.set("view.sweep", (compare ? { path, compare } : { path }) satisfies Partial<ViewState["sweep"]>))}
      <span class="row">from ${box("from", "From", from)} to ${box("to", "To", to)}</span>
      <label class="row"><input type="checkbox" .checked=${live(compare)} @change=${toggle} />A line for each compared method</label>
    </div>
    ${
      typeof from === "number" && typeof to === "number" && from < to
        ? answered(app, { call: "sweep", request: { ...preset, from, to, compare }, doing: "Sweeping" })
        : html`<p class="field-error" role="alert">Give two numbers, the lower first.</p>`
    }
  </div>`;
}
