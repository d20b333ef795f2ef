import { html } from "lit";
import type { App } from "../app";
import { iconButton } from "../ui/icons";

export function notices(app: App) {
  return html`<div class="notices" aria-live="polite">
    ${app.notices.map(
      (notice) => html`<div class="notice ${notice.tone}">
        <p>${notice.text}</p>
        ${iconButton("close", "Dismiss", () => app.dismiss(notice))}
      </div>`,
    )}
  </div>`;
}
