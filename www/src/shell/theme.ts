// The element is dark where the host's text is light. The system's setting says nothing of a host that ignores it.
import { html } from "lit";

/** Calls `changed` when the text colour around the element does. */
export function themeProbe(changed: () => void) {
  return html`<span class="probe" @transitionend=${changed}></span>`;
}

export function isAmidLightText(root: ParentNode): boolean {
  const probe = root.querySelector(".probe");
  const lightness = probe && /^lab\(([\d.]+)/.exec(getComputedStyle(probe).color)?.[1];
  return Number(lightness) > 60;
}
