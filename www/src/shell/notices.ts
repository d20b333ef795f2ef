import { html } from "lit";
import type { App, Notice } from "../app";
import { iconButton } from "../ui/icons";

export function notices(app: App) {
  const accept = (notice: Notice) => {
    app.dismiss(notice);
    notice.offer?.run();
  };
  return html`<div class="notices" aria-live="polite">
    ${app.currentNotices().map(
      (notice) => html`<div class="notice ${notice.tone}">
        <p>${notice.text}</p>
        ${notice.offer && html`<button type="button" @click=${() => accept(notice)}>${notice.offer.label}</button>`}
        ${iconButton("close", "Dismiss", () => app.dismiss(notice))}
      </div>`,
    )}
  </div>`;
}
