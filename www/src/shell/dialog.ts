import { html } from "lit";
import { ref } from "lit/directives/ref.js";
import type { App } from "../app";
import { iconButton } from "../ui/icons";

function showModal(element?: Element): void {
  // It is not in the document until this render ends.
  queueMicrotask(() => element instanceof HTMLDialogElement && element.isConnected && element.showModal());
}

export function dialog(app: App) {
  if (!app.dialog) return;
  const close = (event: Event) => (event.target as Element).closest("dialog")?.close();
  return html`<dialog ${ref(showModal)} aria-labelledby="dialog-title" @close=${() => app.showDialog()}>
    <div class="heading">
      <h2 id="dialog-title">${app.dialog.title}</h2>
      ${iconButton("close", "Close", close)}
    </div>
    ${app.dialog.body(app)}
  </dialog>`;
}
