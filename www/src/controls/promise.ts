import { html } from "lit";
import type { App } from "../app";
import { errorOf, type Field, fieldError, unitBox } from "../ui/fields";
import { errorAt, PERCENT } from "../ui/input";
import { labelAt } from "../ui/labels";
import { unusedNotes } from "../ui/set-aside";
import { useOf } from "../ui/terms";

const ERROR = "promise-error";
const BLANKS = [
  { path: "promise.served_share", unit: "%", format: PERCENT },
  { path: "promise.min_quality" },
  { path: "promise.glitch_every_s", unit: "s" },
  { path: "promise.max_stall_share", unit: "%", format: PERCENT },
] as const satisfies Partial<Field>[];

function metric({ store, plan }: App): string {
  const name = plan.value?.report.metric ?? String(store.get("curve.metric") ?? "quality");
  return /^(vmaf|psnr|ssim)/i.test(name) ? name.toUpperCase() : name;
}

/** The promise as a sentence with blanks. */
export function promise(app: App) {
  const { store } = app;
  const [share, quality, glitch, stalls] = BLANKS.map((blank) =>
    unitBox(app, { ...blank, label: labelAt(app, blank.path), empty: "any" }, ERROR),
  );
  const canGlitch = store.get("transport") !== "reliable" || store.get("promise.glitch_every_s") != null;
  const canStall = (store.get("player") ?? store.get("promise.max_stall_share")) != null;
  const who =
    useOf(app) === "link" ? "receivers" : store.list("titles").length > 1 ? "each title's viewers" : "viewers";
  const error = errorOf(app, "promise") ?? BLANKS.flatMap((blank) => errorAt(app, blank) ?? [])[0];
  return html`<div class="promise" role="group" aria-label="The promise">
    <p><span>Promise that ${share} of ${who}</span> <span>get ${metric(app)} ${quality} or better${canGlitch ? "," : "."}</span>
      ${canGlitch ? html`<span>with at most one glitch in ${glitch}</span>` : ""}
      ${canStall ? html`<span>Stalls take at most ${stalls} of the time.</span>` : ""}</p>
    ${fieldError(ERROR, error)} ${unusedNotes(app, ["promise.glitch_every_s", "promise.max_stall_share"])}
  </div>`;
}
