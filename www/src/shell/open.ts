import type { App } from "../app";
import { callOnce } from "../engine/lane";
import { explain, isProblem } from "../engine/messages";
import { openDataFile } from "../files/open";

const LARGEST_SCENARIO_BYTES = 200e6;
/** A scenario names one of these near its start, even if it is cut off. */
const SCENARIO_FIELD = /"(version|titles|audience|curve|budget_kbps|max_block_failure|max_layers|notes)"\s*:/;

/** Rejects what no editor could mend. A bad value is let through, to be flagged at its field. */
export async function parseScenario(text: string): Promise<unknown> {
  await callOnce("check", text).catch((error) => {
    if (!isProblem(error) || !error.path || !["invalid_value", "missing_field"].includes(error.code)) throw error;
  });
  return JSON.parse(text.trim());
}

async function isScenario(file: File): Promise<boolean> {
  const start = (await file.slice(0, 65_536).text()).trimStart();
  return start.startsWith("{") && SCENARIO_FIELD.test(start);
}

export async function openFile(app: App, file: File): Promise<void> {
  try {
    if (!(await isScenario(file))) return await openDataFile(app, file);
    if (file.size > LARGEST_SCENARIO_BYTES) throw new Error("it is over 200 MB; plan it with the command");
    app.store.open(await parseScenario(await file.text()), file.name);
  } catch (thrown) {
    app.notify(`${file.name} was not opened, and your scenario is unchanged: ${explain(thrown)}`, "error");
  }
}

export function dropFile(app: App, event: DragEvent): void {
  const [file, another] = event.dataTransfer?.files ?? [];
  if (!file) return;
  event.preventDefault();
  if (another) app.notify("Several files were dropped; drop them one at a time.", "error");
  else openFile(app, file);
}

/** Asks the user for a file of any kind that the page reads. */
export function chooseFile(app: App): void {
  const input = Object.assign(document.createElement("input"), { type: "file" });
  input.onchange = () => input.files?.[0] && openFile(app, input.files[0]);
  input.click();
}
