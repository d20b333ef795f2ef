import { html } from "lit";
import type { App } from "../app";
import { LONGEST_LINK, packLink } from "../keep/link";
import { toJson } from "../state/json";
import { copyText } from "../ui/download";
import { saveScenario } from "./exports";

export async function share(app: App): Promise<void> {
  const fragment = await packLink(toJson(app.store.now.scenario));
  const link = fragment && location.href.split("#")[0] + fragment;
  let outcome = "";
  const copy = async () => {
    outcome = await copyText(link ?? "", "select the link and copy it yourself");
    app.changed();
  };
  const save = html`<button type="button" @click=${() => saveScenario(app)}>Save as a file</button>`;
  const body = () =>
    link
      ? html`<div class="stack">
          <p>The link holds the whole scenario. Nothing is uploaded.</p>
          <input readonly aria-label="Link" .value=${link} @focus=${(event: Event) => (event.target as HTMLInputElement).select()} />
          <div class="row"><button type="button" class="primary" @click=${copy}>Copy link</button>${save}<span class="hint" role="status">${outcome}</span></div>
        </div>`
      : html`<div class="stack">
          <p>This scenario is too large for a link of ${LONGEST_LINK.toLocaleString("en")} characters. Send it as a file, which Open file reads.</p>
          <div class="row">${save}</div>
        </div>`;
  app.showDialog({ title: "Share", body });
}
