import type { Audience } from "../../generated/types";
import type { App } from "../app";
import { PATIENCE_MS } from "../engine/job";
import { explain } from "../engine/messages";
import { callOnce } from "../engine/pool";
import { paged } from "../state/long-list";
import { isVideo, measureClip } from "./measure-dialog";
import { isSavedPage, readSavedPage } from "./one-file";
import { openDataFile } from "./open-data";

const LARGEST_SCENARIO_BYTES = 200e6;
/** A scenario has one of these at its top level and near its start, even if it is cut off. */
const SCENARIO_FIELD =
  /"(titles|compare)":\[|"(audience|curve|method|all_links|promise|view)":\{|"(budget_kbps|max_block_failure|max_layers)":/;
/** Tables have a version and notes too, so these alone make a scenario only where no list or object is beside them. */
const BARE_SCENARIO = /^(?!.*":[[{]).*("version":\d|"notes":)/;

/** Rejects what no editor could mend. A bad value is let through, to be flagged at its field. */
export async function parseScenario(source: string | File): Promise<unknown> {
  return paged(await callOnce("read_scenario", source instanceof File ? { file: source } : { scenario: source }));
}

/** Says that a scenario is on its way, if it takes a while. */
export async function opening<T>(app: App, name: string, arrival: Promise<T>): Promise<T> {
  const text = `Opening ${name}…`;
  const timer = setTimeout(() => app.notify(text), PATIENCE_MS);
  try {
    return await arrival;
  } finally {
    clearTimeout(timer);
    for (const notice of app.notices) if (notice.text === text) app.dismiss(notice);
  }
}

async function isScenario(file: File): Promise<boolean> {
  // Unlike `text()`, a reader heeds a byte-order mark.
  const reader = new FileReader();
  await new Promise((resolve) => Object.assign(reader, { onloadend: resolve }).readAsText(file.slice(0, 65_536)));
  const start = String(reader.result).trimStart();
  let [depth, topLevel] = [0, ""];
  for (const [token] of start.matchAll(/"(?:[^"\\]|\\.)*"?|\S/g)) {
    if (depth === 1) topLevel += token;
    depth += Number("[{".includes(token)) - Number("]}".includes(token));
  }
  return start.startsWith("{") && (SCENARIO_FIELD.test(topLevel) || BARE_SCENARIO.test(topLevel));
}

export async function openFile(app: App, file: File): Promise<void> {
  if (isVideo(file)) return measureClip(app, file);
  try {
    const isPage = await isSavedPage(file);
    if (!isPage && !(await isScenario(file))) return await openDataFile(app, file);
    if (file.size > LARGEST_SCENARIO_BYTES) throw new Error("it is over 200 MB; plan it with the command");
    const text = isPage ? JSON.stringify(readSavedPage(await file.text()).scenario) : file;
    app.store.open(await opening(app, file.name, parseScenario(text)), file.name);
  } catch (thrown) {
    app.notify(`${file.name} was not opened, and your scenario is unchanged: ${explain(thrown)}`, "error");
  }
}

export function openPasted(app: App, event: ClipboardEvent): void {
  event.preventDefault();
  openFile(app, new File([event.clipboardData?.getData("text/plain") ?? ""], "The pasted table"));
}

/** Takes them in turn. A scenario goes first, since it would replace what the others gave. */
async function openFiles(app: App, files: File[]): Promise<void> {
  const isWhole = await Promise.all(files.map(async (file) => (await isSavedPage(file)) || isScenario(file)));
  await app.asOneBatch(async () => {
    const sessions: unknown[] = [];
    for (const file of [true, false].flatMap((wanted) => files.filter((_, i) => isWhole[i] === wanted))) {
      const more = sessions.length ? await sessionsIn(file) : undefined;
      if (more) {
        sessions.push(...more);
        continue;
      }
      const before = app.store.get("audience");
      await openFile(app, file);
      await app.dialogClosed();
      const clients = app.store.list("audience.clients");
      if (app.store.get("audience") !== before && clients[0]?.trace != null) sessions.push(...clients);
    }
    if (sessions.length > app.store.list("audience.clients").length) app.store.set("audience", { clients: sessions });
  });
}

/** A file's sessions, if it holds some and leaves nothing to ask. After the first such file, the rest need no dialog. */
async function sessionsIn(file: File): Promise<unknown[] | undefined> {
  const request = { name: file.name, answers: {}, titles: [] };
  const read = await callOnce("read_file", { file, request }).catch(() => undefined);
  const audience = read?.kind === "sessions" ? read.edits?.find(({ path }) => path === "audience")?.value : undefined;
  return (audience as Audience | undefined)?.clients;
}

export function dropFile(app: App, event: DragEvent): void {
  const files = [...(event.dataTransfer?.files ?? [])];
  if (files.length === 0) return;
  event.preventDefault();
  openFiles(app, files);
}

/** Asks the user for files of any kind that the page reads. */
export function chooseFile(app: App): void {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: true });
  input.onchange = () => openFiles(app, [...(input.files ?? [])]);
  input.click();
}
