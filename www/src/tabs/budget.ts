import { html } from "lit";
import type { Target, View } from "../../generated/types";
import type { App } from "../app";
import { findingView } from "../ui/answer";
import { figureView } from "../ui/figure";
import { PERCENT } from "../ui/input";
import { analysis } from "../ui/job";
import { settingField } from "../ui/setting";

const MORE = { call: "more", request: { extra_kbps: 1000 }, doing: "Planning" } as const;

export function budget(app: App) {
  const { store } = app;
  const show = ({ findings }: View, current: boolean) =>
    html`${findings.map((finding) => findingView(app, finding, current))}`;
  const quality = store.get("view.target.quality");
  const target = { quality, share: store.get("view.target.share") } as Target;
  const more = analysis(app, { ...MORE, show });
  const split = app.job("more");
  return html`<div class="stack">
    <div class="findings">
      ${more} ${analysis(app, { call: "delivery", doing: "Planning both ways", show })}
    </div>
    <div class="findings">
      <div class="stack target">
        ${settingField(app, "view.target.quality", { label: "Target quality", empty: "not set" })}
        ${settingField(app, "view.target.share", { label: "For this share of viewers", unit: "%", format: PERCENT, empty: "the mean" })}
      </div>
      ${
        quality == null
          ? html`<p class="finding hint">Give a target, to find the least budget that meets it.</p>`
          : analysis(app, { call: "target", request: target, doing: "Searching", show })
      }
    </div>
    ${split.error ? "" : split.value?.figures.map((figure) => figureView(app, figure, { withTable: true, current: app.settled && split.status === "done" }))}
  </div>`;
}

export function split(app: App) {
  return analysis(app, {
    ...MORE,
    show: ({ figures }, current) => html`${figures.map((figure) => figureView(app, figure, { current }))}`,
  });
}
