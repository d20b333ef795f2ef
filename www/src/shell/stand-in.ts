import { html } from "lit";
import type { App } from "../app";
import { MAIN_CHARTS, TABS } from "../tabs";
import { figureView } from "../ui/figure";

/** A reader may pick a method to which an embed's charts do not apply. The plan's own chart then takes their place. */
export function standIn(app: App, named: string[] = []) {
  const charts = MAIN_CHARTS.filter((name) => named.includes(name));
  const tabs = TABS.filter(({ name }) => named.includes(name));
  const isLost = charts.length
    ? !charts.some((name) => app.figure(name))
    : tabs.length > 0 && !tabs.some((tab) => tab.applies?.(app) ?? true);
  const figure = app.figure("layers") ?? app.figure("water");
  if (!isLost || !figure) return;
  return html`<div class="card panel stack">${figureView(app, figure)}
    <p class="hint">This stands in for a chart that does not apply to this plan (${app.plan.value?.report.label}).</p></div>`;
}
