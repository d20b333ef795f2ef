import { html } from "lit";
import type { App } from "../app";
import { explain } from "../engine/messages";
import { opening } from "../files/open";
import { allDrafts, type Draft, deleteDraft, isSandboxed } from "../keep/drafts";
import { load } from "../keep/saver";

/** What was deleted in this tab, each with the way to bring it back. */
const deleted = new Map<Draft, () => Promise<boolean>>();

export function showRecent(app: App): void {
  const open = async (name: string, scenario: Promise<unknown>) => {
    app.showDialog();
    try {
      app.store.open(await opening(app, name, scenario), name);
    } catch (thrown) {
      app.notify(`${name} was not opened: ${explain(thrown)}.`, "error");
    }
  };
  const forget = (draft: Draft) => {
    const restore = deleteDraft(draft);
    if (restore) deleted.set(draft, restore);
    showRecent(app);
  };
  const restore = async (draft: Draft) => {
    if (await deleted.get(draft)?.()) deleted.delete(draft);
    else app.notify(`${draft.name} was not brought back, since this browser's storage is full or blocked.`, "error");
    showRecent(app);
  };
  const stored = allDrafts();
  // A deleted scenario that is still open is stored again at its next edit.
  for (const draft of deleted.keys()) if (stored.some(({ id }) => id === draft.id)) deleted.delete(draft);
  const drafts = [...stored, ...deleted.keys()].sort((a, b) => Date.parse(b.saved_at) - Date.parse(a.saved_at));

  const button = (label: string, run: () => void) => html`<button type="button" @click=${run}>${label}</button>`;
  const item = (draft: Draft) => html`<li class="heading">
    <span>${draft.name} <span class="hint">${deleted.has(draft) ? "Deleted" : new Date(draft.saved_at).toLocaleString()}</span></span>
    ${deleted.has(draft) ? "" : button("Open", () => open(draft.name, load(draft)))}
    ${button(deleted.has(draft) ? "Bring back" : "Delete", () => (deleted.has(draft) ? restore(draft) : forget(draft)))}
  </li>`;
  const { saved } = app;
  const own =
    saved &&
    html`<li class="heading"><span>${saved.name} <span class="hint">As this page was saved</span></span>
      ${button("Open", () => open(saved.name, Promise.resolve(saved.scenario)))}</li>`;
  const about = isSandboxed()
    ? "This frame has no storage, so edits last only as long as the tab."
    : `Each scenario that you edit is kept in this browser${drafts.length ? "" : "; there are none yet"}. A browser may clear its storage.`;
  const body = () => html`<p class="hint">${about} To keep one for good, use Export, Scenario as JSON.</p>
    <ul class="recent">${own}${drafts.map(item)}</ul>`;
  app.showDialog({ title: "Recent scenarios", body });
}
