import { html } from "lit";
import type { App } from "../app";
import { answerView } from "../ui/answer";
import { analysis } from "../ui/job";

/** One session at a time, from the worst to the best. */
export function playback(app: App) {
  const count = app.job("session").value?.sessions ?? 1;
  const rank = Math.min(app.choice("session", 0), Math.max(count - 1, 0));
  const slide = (event: Event) => app.choose("session", (event.target as HTMLInputElement).valueAsNumber);
  const reading = `${rank + 1} of ${count}`;
  return html`<div class="stack">
    <div class="row">
      <label for="session">Session, from the worst</label>
      <input id="session" type="range" min="0" max=${count - 1} .value=${String(rank)} aria-valuetext=${reading} @input=${slide} />
      <span class="hint">${reading}</span>
    </div>
    ${analysis(app, {
      call: "session",
      title: app.title,
      request: { titles: app.plan.value?.pin.titles ?? [], rank },
      doing: "Playing",
      show: ({ view }, current) => answerView(app, view, current),
    })}
  </div>`;
}
