import { html } from "lit";
import type { Export } from "../../generated/types";
import type { App } from "../app";
import { constants } from "../engine/constants";
import { cautions } from "../ui/answer";
import { copyText, download } from "../ui/download";
import { select } from "../ui/fields";
import { analysis } from "../ui/job";
import type { MenuItem } from "../ui/menu";

/** These cover every title; the others are for the title on show. */
const WHOLE_PLAN = ["csv", "report"];
const SHOWN_CHARACTERS = 20_000;

function exportView(app: App, { text, file_name, warnings }: Export, current: boolean) {
  const isPage = file_name.endsWith(".html");
  const copy = async () => app.choose("copied", [text, await copyText(text, "save the file")]);
  const [copied, outcome] = app.choice<string[]>("copied", []);
  return html`${cautions(app, warnings)}
    ${
      isPage
        ? html`<p>One file with the plan's charts and tables. It opens in any browser, offline.</p>`
        : html`<pre class="scroll settings" role="group" aria-label=${file_name} tabindex="0">${text.slice(0, SHOWN_CHARACTERS)}${text.length > SHOWN_CHARACTERS ? "…" : ""}</pre>`
    }
    <div class="row dialog-actions">
      <button type="button" class="primary" ?disabled=${!current} @click=${() => download(file_name, text, "application/octet-stream")}>Save ${file_name}</button>
      ${isPage ? "" : html`<button type="button" ?disabled=${!current} @click=${copy}>Copy</button>`}
      <span class="hint" role="status">${copied === text ? outcome : ""}</span>
    </div>`;
}

function exportDialog(app: App) {
  const format = app.choice("export format", "ffmpeg");
  const formats = Object.fromEntries(constants().formats);
  return html`<div class="stack">
    ${select("export-format", "Format", formats, format, (format) => app.choose("export format", format))}
    ${analysis(app, {
      call: "export",
      other: format,
      request: WHOLE_PLAN.includes(format) ? null : app.title,
      doing: "Exporting",
      show: (answer, current) => exportView(app, answer, current),
    })}
  </div>`;
}

/** The Export menu's entries for other tools and other people. */
export function planExports(app: App): MenuItem[] {
  const last = app.choice("export format", "ffmpeg");
  const entries = [
    ["Encoder and network settings…", WHOLE_PLAN.includes(last) ? "ffmpeg" : last],
    ["Who gets what as CSV…", "csv"],
    ["Report with charts…", "report"],
  ] as const;
  return entries.map(([label, format]) => ({
    label,
    disabled: !app.result,
    run() {
      app.choose("export format", format);
      app.showDialog({ title: "Export", body: exportDialog });
    },
  }));
}
