import { html } from "lit";
import type { App } from "../app";
import { explain } from "../engine/messages";
import { opening } from "../files/open";
import { allDrafts, type Draft, deleteDraft } from "../keep/drafts";
import { load } from "../keep/saver";

export function showRecent(app: App): void {
  const open = async (draft: Draft) => {
    app.showDialog();
    try {
      app.store.open(await opening(app, draft.name, load(draft)), draft.name);
    } catch (thrown) {
      app.notify(`${draft.name} was not opened: ${explain(thrown)}.`, "error");
    }
  };
  const forget = (draft: Draft) => {
    deleteDraft(draft);
    showRecent(app);
  };
  const drafts = allDrafts();
  const item = (draft: Draft) => html`<li class="heading">
    <span>${draft.name} <span class="hint">${new Date(draft.saved_at).toLocaleString()}</span></span>
    <button type="button" @click=${() => open(draft)}>Open</button>
    <button type="button" @click=${() => forget(draft)}>Delete</button>
  </li>`;
  const body =
    () => html`<p class="hint">Each scenario that you edit is kept in this browser.${drafts.length ? "" : " There are none yet."}</p>
    <ul class="recent">${drafts.map(item)}</ul>`;
  app.showDialog({ title: "Recent scenarios", body });
}
