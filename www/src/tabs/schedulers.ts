import { html } from "lit";
import type { App } from "../app";
import { answered } from "../ui/answer";
import { select } from "../ui/fields";
import { reseedButton } from "../ui/reseed";

const MOST_CHOICES = 100;

export function schedulers(app: App) {
  const clients = app.plan.value?.report.titles[0]?.clients?.slice(0, MOST_CHOICES) ?? [];
  const admitted = clients.flatMap(({ name, admitted }, row) =>
    admitted > 0 ? [[name ?? String(row), name ?? `Row ${row + 1}`]] : [],
  );
  const choices: Record<string, string> = {
    "": "One that changes, or a middling one",
    ...Object.fromEntries(admitted),
  };
  const chosen = app.choice<string>("client", "");
  const client = Object.hasOwn(choices, chosen) ? chosen : "";

  return html`<div class="stack">
    <div class="row">
      <label for="client">Client</label>${select("client", "Client", choices, client, (name) => app.choose("client", name))}
      ${reseedButton(app)}
    </div>
    ${answered(app, { call: "schedule", request: { client: client || null, seeds: 1 }, doing: "Simulating" })}
  </div>`;
}
