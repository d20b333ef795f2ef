// The three things that a plan needs from its user, each marked while it is still the example's.
import { html } from "lit";
import type { App } from "../app";
import { claimed } from "../engine/follow-ups";
import { chooseFile } from "../files/open";
import { isExamples } from "../state/meanings";
import { capitalised, termsOf, useOf } from "../ui/terms";
import { reveal } from "./controls";

function parts(app: App) {
  const isLink = useOf(app) === "link";
  return [
    {
      part: "audience",
      path: "audience",
      name: isLink ? "link" : "audience",
      needs: isLink ? "Its rate, and a ping log." : "A table of link speeds.",
    },
    { part: "video", path: "curve", name: "video", needs: "A table of rates and qualities." },
    { part: "goal", path: "budget_kbps", name: "goal", needs: `Your promise, and the ${termsOf(app).budget}.` },
  ] as const;
}

export function setup(app: App) {
  const { store } = app;
  const all = parts(app);
  if (!all.some(({ part }) => isExamples(store, part))) return;
  const step = ({ part, path, name, needs }: (typeof all)[number]) => {
    const action = (label: string, spoken: string, run: (event: Event) => void) =>
      html`<button type="button" class="link" aria-label="${label}: ${spoken}" @click=${run}>${label}</button>`;
    const actions = html`<div class="row">
      ${part === "goal" ? "" : action("Import", `your ${name}`, () => chooseFile(app))}
      ${action("Type it", `your ${name}`, (event) => reveal(app, path === "budget_kbps" ? path : app.pathOf(path), event.target as Element))}
      ${action("Keep", `take this ${name} as yours`, () => store.edit(claimed(store, [path])))}
    </div>`;
    const isMadeUp = isExamples(store, part);
    return html`<li>
      <p><b>${capitalised(name)}:</b> <span class="badge ${isMadeUp ? "made-up" : "own"}">${isMadeUp ? "the example's" : "yours"}</span>
        ${isMadeUp ? html`<span class="hint">${needs}</span>` : ""}</p>
      ${isMadeUp ? actions : ""}
    </li>`;
  };
  return html`<ul class="card setup" aria-label="What this plan is made from">${all.map(step)}</ul>`;
}
