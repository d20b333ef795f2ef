// Stored state lives for ever, as links do: a new form takes new keys, and these stay readable.
import { toJson } from "../state/json";
import { isTree } from "../state/paths";

/** In `localStorage`, before each draft's id. */
const DRAFT = "layerplan/v1/draft/";
/** In `sessionStorage`, or in `history.state` where storage fails. */
const TAB = "layerplan/v1/tab";

export interface Draft {
  /** Absent for an untouched example, which only its tab remembers. */
  id?: string;
  name: string;
  saved_at: string;
  scenario: unknown;
}

/** Storage throws where it is blocked or full. */
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

function parse(text: unknown): Draft | undefined {
  const draft = attempt(() => JSON.parse(String(text)));
  return isTree(draft) && typeof draft.name === "string" && typeof draft.saved_at === "string" && "scenario" in draft
    ? (draft as unknown as Draft)
    : undefined;
}

const keys = () => attempt(() => Object.keys(localStorage).filter((key) => key.startsWith("layerplan/"))) ?? [];
const stored = (key: string) => attempt(() => localStorage.getItem(key));

/** Newest first. */
export function allDrafts(): Draft[] {
  const drafts = keys().flatMap((key) => (key.startsWith(DRAFT) && parse(stored(key))) || []);
  return drafts.sort((a, b) => b.saved_at.localeCompare(a.saved_at));
}

/** Whether storage holds work from a newer layerplan, or work that is damaged. */
export function hasUnreadableDrafts(): boolean {
  return keys().length > allDrafts().length;
}

/** Whether another tab has written over `draft`. */
export function isOverwritten(draft: Draft): boolean {
  const text = stored(DRAFT + draft.id);
  return !!text && text !== toJson(draft);
}

export function writeDraft(draft: Draft): boolean {
  return attempt(() => [localStorage.setItem(DRAFT + draft.id, toJson(draft))]) !== undefined;
}

export function deleteDraft(draft: Draft): void {
  attempt(() => localStorage.removeItem(DRAFT + draft.id));
}

export function tabDraft(): Draft | undefined {
  return parse(history.state?.[TAB] ?? attempt(() => sessionStorage.getItem(TAB)));
}

export function writeTabDraft(draft: Draft): void {
  const text = toJson(draft);
  const fits = attempt(() => [sessionStorage.setItem(TAB, text)]);
  if (!fits || history.state?.[TAB]) attempt(() => history.replaceState(fits ? null : { [TAB]: text }, ""));
}

/** Once a link is open its address would be out of date, and a reload would undo the edits. */
export function clearFragment(): void {
  attempt(() => history.replaceState(history.state, "", location.href.split("#")[0]));
}
