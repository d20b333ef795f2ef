import { html } from "lit";
import type { App } from "../app";
import { checkField, choiceField, errorOf, type Field, fieldError, numberField } from "../ui/fields";
import { PERCENT, TEXT } from "../ui/input";
import { labelAt } from "../ui/labels";

const ADVANCED: Field[] = [
  { path: "layer_overhead_kbps", label: "Cost of a layer", hint: "Coding efficiency lost to each", unit: "kbit/s" },
  { path: "usable_share", label: "Share of a link for video", unit: "%", format: PERCENT },
  { path: "step_kbps", label: "Rate step", hint: "For Layering, Exponential and rules for rates", unit: "kbit/s" },
  { path: "header_bytes", label: "Packet header", unit: "bytes" },
  { path: "outage_quality", label: "Quality of no video" },
  { path: "outage_utility", label: "Utility of no video", hint: "Lower favours coverage", empty: "auto" },
  { path: "seed", label: "Simulation seed" },
  { path: "notes", label: "Notes", format: TEXT },
];

export function delivery(app: App) {
  const choices = { layered: "Layered (SVC)", simulcast: "Simulcast (ABR)" };
  return choiceField(app, { path: "delivery", label: "Delivery", choices });
}

export function failureLimit(app: App) {
  const hint = "For a viewer to join a layer";
  return numberField(app, { path: "max_block_failure", label: "Most block failure", hint, unit: "%", format: PERCENT });
}

export function egressCap(app: App) {
  const path = "max_mean_delivered_kbps";
  const hint = "The mean that a viewer receives";
  return numberField(app, { path, label: labelAt(app, path), hint, unit: "kbit/s", empty: "no limit" });
}

export function headers(app: App) {
  const path = "count_headers";
  return checkField(app, { path, label: labelAt(app, path), hint: "Against links and limits" });
}

const RULES = [
  { path: "rungs.first_at_most_kbps", unit: "kbit/s" },
  { path: "rungs.top_at_most_kbps", unit: "kbit/s" },
  { path: "rungs.min_step", unit: "×", hint: "From one rate to the next" },
  { path: "rungs.max_step", unit: "×" },
] as const;

export function rungRules(app: App) {
  return html`${RULES.map((rule) => numberField(app, { ...rule, label: labelAt(app, rule.path), empty: "no limit" }))}
    ${fieldError("rungs-error", errorOf(app, "rungs"))}`;
}

export function advanced(app: App) {
  return html`${ADVANCED.map((field) => numberField(app, field))}`;
}
