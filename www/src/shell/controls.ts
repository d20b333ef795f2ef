import { html } from "lit";
import type { App } from "../app";
import { type Control, SECTIONS, sections } from "../controls";
import { AUDIENCE_FORMS } from "../controls/audience";
import { conditionName } from "../state/conditions";
import { isWithin } from "../state/paths";
import { firstShown } from "./first-shown";

function isOpen(app: App, section: string): boolean {
  return app.choice(`section ${section}`, SECTIONS.indexOf(section) < 2);
}

/** Unfolds every section, and puts the keyboard on the field that is nearest to `path`. */
export function reveal(app: App, path: string, from: Element): void {
  const root = from.getRootNode() as ShadowRoot;
  const title = /^titles\[(\d+)/.exec(path)?.[1];
  if (title) app.choose("title", Number(title));
  app.choose(
    "audience form",
    AUDIENCE_FORMS.find((form) => path.includes(`audience.${form}`)),
  );
  for (const section of SECTIONS) app.choose(`section ${section}`, true);
  requestAnimationFrame(() => {
    const fields = [...root.querySelectorAll<HTMLElement>(".controls :is(input, select, textarea, button)[id]")];
    const field = fields.find(({ id }) => isWithin(path, id)) ?? fields.find(({ id }) => isWithin(id, path));
    if (field) field.focus();
    else
      app.notify(
        `The page has no field for this. In the scenario's file it is ${path}. Export the scenario as JSON, correct it there, and open it again.`,
      );
  });
}

function section(app: App, { name, label, controls }: ReturnType<typeof sections>[number]) {
  const open = isOpen(app, name);
  const toggle = (event: Event) => {
    event.preventDefault();
    app.choose(`section ${name}`, !open);
  };
  const views = open ? controls.map(({ view }) => view(app)) : "";
  // They change the result, so that is not left unsaid while they are folded.
  const names =
    name === "Conditions" && !open ? app.store.list("conditions").map((_, i) => conditionName(app.store, i)) : [];
  return html`<details class="section" ?open=${open}><summary @click=${toggle}><span>${label}</span>${names.length ? html`<small>${names.join(", ")}</small>` : ""}</summary><div class="stack">${views}</div></details>`;
}

/** All controls in folded sections, or just those `chosen`. */
export function controls(app: App, chosen?: Control[]) {
  if (chosen?.length === 0) return;
  const echo = app.plan.error ? "No plan for these values." : app.plan.value?.headline;
  return html`<section class="card controls" aria-label="Scenario">
    ${
      chosen
        ? html`<div class="stack chosen">${chosen.map(({ view }) => view(app))}</div>`
        : html`<p class="echo ${app.settled ? "" : "stale"}" aria-hidden="true">${echo}</p>${sections(app).map((own) => section(app, own))}`
    }
  </section>`;
}

/** The controls of a compact embed, with a way back to where it started. */
export function knobs(app: App, chosen: Control[]) {
  const [start, now] = [firstShown(app), app.store.now];
  if (chosen.length === 0) return;
  return html`<div class="controls knobs">
    <div class="stack">${chosen.map(({ view }) => view(app))}</div>
    <button type="button" class="link" aria-disabled=${now === start}
      @click=${() => now === start || app.store.open(start.scenario, start.name)}>Reset</button>
  </div>`;
}
