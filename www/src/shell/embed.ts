import { html } from "lit";
import { live } from "lit/directives/live.js";
import type { App } from "../app";
import { CONTROLS } from "../controls";
import { explain } from "../engine/messages";
import { scriptUrl } from "../engine/own-script";
import { jsonForHtml, wholeScript } from "../files/one-file";
import { toFile, toJson, toPieces } from "../state/json";
import { withValue } from "../state/paths";
import { MAIN_CHARTS, TABS } from "../tabs";
import { copyText, download, fileName } from "../ui/download";

/** A larger scenario would swamp the page that it is pasted into. */
const LONGEST_INLINE = 100_000;

type Choice = { name: string; label: string };

/** The script's address, if other pages can load it from there. */
const hostedScript = /^https?:/.test(scriptUrl ?? "") ? scriptUrl : undefined;

const quoted = (text: string) => `"${text.replaceAll("&", "&amp;").replaceAll('"', "&quot;")}"`;

function chartChoices(app: App): Choice[] {
  return [
    { name: "summary", label: "The result in words" },
    ...MAIN_CHARTS.flatMap((name) => app.figure(name) ?? []).map(({ name, title }) => ({ name, label: title })),
    ...TABS.filter((tab) => tab.applies?.(app) ?? true).map(({ name, label }) => ({
      name,
      label: name === "table" ? "Table of layers" : label,
    })),
  ];
}

function checkboxes(app: App, legend: string, choices: Choice[], chosen: Set<string>) {
  const toggle = (name: string) => {
    if (!chosen.delete(name)) chosen.add(name);
    app.changed();
  };
  return html`<fieldset class="checks"><legend>${legend}</legend>
    ${choices.map(({ name, label }) => html`<label><input type="checkbox" .checked=${live(chosen.has(name))} @change=${() => toggle(name)} />${label}</label>`)}
  </fieldset>`;
}

function scriptAdvice(say: (outcome: string) => void) {
  if (hostedScript && !/^(localhost|127\.|\[::1\])/.test(new URL(hostedScript).host)) return;
  const save = () =>
    wholeScript().then(
      (script) => download("layerplan.js", script, "text/javascript"),
      (thrown) => say(`It was not saved: ${explain(thrown)}.`),
    );
  return html`<div class="notice"><p>${
    hostedScript
      ? "The script's address works only on this computer. To publish your page, put layerplan.js beside it, and change the address to that name."
      : "This page has no script for yours to load. Save layerplan.js, and put it beside your page."
  }</p><button type="button" @click=${save}>Save layerplan.js</button></div>`;
}

export function showEmbedCode(app: App): void {
  const { name } = app.store.now;
  // The charts on offer are those of the title on show.
  const scenario = withValue(app.store.now.scenario, "view.title", app.title || undefined);
  const save = () => download(fileName(name, "json"), toFile(scenario), "application/json");
  const isInline = toPieces(scenario).size <= LONGEST_INLINE;
  const json = isInline ? jsonForHtml(scenario) : toJson(scenario);
  const source = isInline ? `scenario='${json}'` : `src=${quoted(fileName(name, "json"))}`;
  const charts = chartChoices(app);
  const chosen = { controls: new Set(["budget"]), charts: new Set(charts.slice(1, 2).map(({ name }) => name)) };
  const names = (all: Choice[], chosen: Set<string>) =>
    all.flatMap(({ name }) => (chosen.has(name) ? name : [])).join(" ");
  let outcome = { code: "", text: "" };

  const body = () => {
    const shown = { controls: names(CONTROLS, chosen.controls), charts: names(charts, chosen.charts) };
    const code = `<script src=${quoted(hostedScript ?? "layerplan.js")}></script>
<layer-plan controls="${shown.controls}" charts="${shown.charts}" ${source}></layer-plan>`;
    const say = (text: string) => {
      outcome = { code, text };
      app.changed();
    };
    const copy = () => copyText(code, "select the code and copy it yourself").then(say);
    return html`<div class="embedding">
      <div class="stack">
        ${checkboxes(app, "Controls", CONTROLS, chosen.controls)} ${checkboxes(app, "Charts", charts, chosen.charts)}
        <textarea readonly rows="4" aria-label="Embed code" .value=${code} @focus=${(event: Event) => (event.target as HTMLTextAreaElement).select()}></textarea>
        ${scriptAdvice(say)}
        ${
          isInline
            ? ""
            : html`<div class="notice"><p>This scenario is too large to go in the code. Save it, and put it beside your page on a web server.</p>
              <button type="button" @click=${save}>Save the scenario</button></div>`
        }
        <div class="row"><button type="button" class="primary" @click=${copy}>Copy embed code</button>
          <span class="hint" role="status">${outcome.code === code ? outcome.text : ""}</span></div>
      </div>
      <div class="stack" role="group" aria-label="Preview">
        <p class="hint">Your readers will see this.</p>
        <layer-plan controls=${shown.controls} charts=${shown.charts} scenario=${json}></layer-plan>
      </div>
    </div>`;
  };
  app.showDialog({ title: "Embed this scenario", body });
}
