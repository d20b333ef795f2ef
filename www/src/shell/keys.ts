import type { App } from "../app";

/** Every field writes to the store, so its history stands in for each field's own. A dialog keeps its own. */
export function undoKeys(app: App, event: KeyboardEvent): void {
  const key = event.key?.toLowerCase();
  const inOwnField = (event.composedPath()[0] as Element).closest?.("[role=tabpanel] :is(input, textarea)");
  if (!(event.ctrlKey || event.metaKey) || event.altKey || app.dialog || inOwnField || (key !== "z" && key !== "y"))
    return;
  event.preventDefault();
  if (key === "y" || event.shiftKey) app.store.redo();
  else app.store.undo();
}
