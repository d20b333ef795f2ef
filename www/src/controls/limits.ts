import { html } from "lit";
import type { App } from "../app";
import { choiceField, type Field, numberField } from "../ui/fields";
import { PERCENT, TEXT } from "../ui/input";

const ADVANCED: Field[] = [
  { path: "layer_overhead_kbps", label: "Cost of a layer", hint: "Coding efficiency lost to each", unit: "kbit/s" },
  { path: "usable_share", label: "Share of a link for video", unit: "%", format: PERCENT },
  { path: "step_kbps", label: "Rate step", hint: "For Layering and Exponential", unit: "kbit/s" },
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

export function advanced(app: App) {
  return html`${ADVANCED.map((field) => numberField(app, field))}`;
}
