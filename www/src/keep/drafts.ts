// Stored state lives for ever, as links do: every form that was once written stays readable.
import { toJson } from "../state/json";
import { isTree } from "../state/paths";
import { misshapen, newerVersion } from "../state/shape";
import { takeBlob } from "./large";

/** In `localStorage`, before each draft's id. */
const DRAFT = "layerplan/v1/draft/";
/** In `sessionStorage`, or in `history.state` where storage fails. */
const TAB = "layerplan/v1/tab";
/** In `sessionStorage`, while a long plan is being made. */
const BUSY = "layerplan/v1/busy";
const VERSIONED_KEY = /^layerplan\/v(\d{1,9})\//;

export interface Draft {
  /** Absent for an untouched example, which only its tab remembers. */
  id?: string;
  name: string;
  saved_at: string;
  scenario?: unknown;
  /** In place of a large scenario: its key in IndexedDB. */
  blob?: string;
}

/** What stored text turns out to be. Both are absent if it is damaged. */
interface Found {
  draft?: Draft;
  newer?: number;
}

/** Storage throws where it is blocked or full. */
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

function parse(text: unknown): Found {
  const draft: unknown = attempt(() => JSON.parse(String(text)));
  if (!isTree(draft)) return {};
  const newer = newerVersion(draft.scenario);
  if (newer) return { newer };
  const isSound =
    typeof draft.name === "string" &&
    typeof draft.saved_at === "string" &&
    !Number.isNaN(Date.parse(draft.saved_at)) &&
    (draft.id === undefined || typeof draft.id === "string") &&
    ("blob" in draft ? typeof draft.blob === "string" : "scenario" in draft) &&
    !misshapen(draft);
  return isSound ? { draft: draft as unknown as Draft } : {};
}

const keys = () => attempt(() => Object.keys(localStorage).filter((key) => VERSIONED_KEY.test(key))) ?? [];
const stored = (key: string) => attempt(() => localStorage.getItem(key));

function found(key: string): Found {
  const version = Number(VERSIONED_KEY.exec(key)?.[1]);
  if (version > 1) return { newer: version };
  const item = parse(stored(key));
  return !item.draft || key === DRAFT + item.draft.id ? item : {};
}

const foundInTab = () => parse(history.state?.[TAB] ?? attempt(() => sessionStorage.getItem(TAB)));

/** Newest first. */
export function allDrafts(): Draft[] {
  const drafts = keys().flatMap((key) => found(key).draft ?? []);
  return drafts.sort((a, b) => Date.parse(b.saved_at) - Date.parse(a.saved_at));
}

export function tabDraft(): Draft | undefined {
  return foundInTab().draft;
}

/** Words for what storage holds that this page cannot open, if it holds any. */
export function unreadableWork(): string | undefined {
  const items = keys().map(found);
  const newer = [...items, foundInTab()].find(({ newer }) => newer)?.newer;
  if (newer) return `version ${newer} work, which needs a newer layerplan`;
  if (items.some(({ draft }) => !draft)) return "work that is damaged";
}

/** Whether any stored text, even one that cannot be read, names this blob. */
export function isNamed(blob: string): boolean {
  return tabDraft()?.blob === blob || keys().some((key) => stored(key)?.includes(blob));
}

/** What has become of a draft that this tab read or wrote. Only another tab overwrites it. */
export function fateOf(draft: Draft): "stored" | "overwritten" | "gone" {
  const text = stored(DRAFT + draft.id);
  return !text ? "gone" : text === toJson(draft) ? "stored" : "overwritten";
}

export function writeDraft(draft: Draft): boolean {
  return attempt(() => [localStorage.setItem(DRAFT + draft.id, toJson(draft))]) !== undefined;
}

/** Gives the way to bring it back, which resolves to whether there was room. */
export function deleteDraft(draft: Draft): (() => Promise<boolean>) | undefined {
  // Another tab may have saved over it since it was listed.
  if (fateOf(draft) === "overwritten") return;
  attempt(() => localStorage.removeItem(DRAFT + draft.id));
  const putBack = draft.blob ? takeBlob(draft.blob) : () => true;
  return async () => fateOf(draft) !== "gone" || ((await putBack()) && writeDraft(draft));
}

/** Whether the page is in a frame that its host gave no storage, which is no fault. */
export function isSandboxed(): boolean {
  return window !== top && origin === "null" && !attempt(() => localStorage);
}

let hasAskedToPersist = false;

/** A browser may otherwise clear storage when it is short of room. Some ask the user, so this waits for work to keep. */
export function askToPersist(): void {
  if (!hasAskedToPersist) attempt(() => navigator.storage.persist().catch(() => {}));
  hasAskedToPersist = true;
}

export function writeTabDraft(draft?: Draft): void {
  const text = toJson(draft);
  const fits = attempt(() => [sessionStorage.setItem(TAB, text)]);
  // An older draft must not outlive the history entry that holds this one.
  if (!fits) attempt(() => sessionStorage.removeItem(TAB));
  if (!fits || history.state?.[TAB]) attempt(() => history.replaceState(fits ? null : { [TAB]: text }, ""));
}

export function tabHoldsNewerWork(): boolean {
  return foundInTab().newer !== undefined;
}

/** The mark outlives only a tab that crashes. */
export function markBusy(busy: boolean): void {
  attempt(() => (busy ? sessionStorage.setItem(BUSY, "true") : sessionStorage.removeItem(BUSY)));
}

export function wasBusy(): boolean {
  return !!attempt(() => sessionStorage.getItem(BUSY));
}

/** Once a link is open its address would be out of date, and a reload would undo the edits. */
export function clearFragment(): void {
  attempt(() => history.replaceState(history.state, "", location.href.split("#")[0]));
}
