import type { App } from "../app";
import { callOnce } from "../engine/pool";
import { Pieces, toJson, toPieces } from "../state/json";
import { paged } from "../state/long-list";
import { isTree } from "../state/paths";
import { newerVersion } from "../state/shape";
import type { Snapshot } from "../state/store";
import * as drafts from "./drafts";
import { deleteBlob, readBlob, writeBlob } from "./large";

/** `localStorage` holds about 5 MB in all, and stops the page while it writes. */
const LARGEST_INLINE_BYTES = 1e6;
/** Where IndexedDB fails, a scenario up to this size is still tried in the other places. */
const LARGEST_FALLBACK_BYTES = 16e6;

type Contents = Pick<drafts.Draft, "scenario" | "blob">;

/** The draft that each loaded scenario came from. */
const sources = new WeakMap<object, drafts.Draft>();

/** A draft's scenario, as the store holds it. Rejects with words for people. */
export async function load(draft: drafts.Draft): Promise<unknown> {
  let { scenario } = draft;
  if (draft.blob) {
    const blob = await readBlob(draft.blob);
    if (!blob) throw new Error("the browser no longer has its rows; open its file again");
    scenario = await callOnce("read_json", { scenario: new Pieces([blob]) });
    const version = newerVersion(scenario);
    if (version) throw new Error(`it is a version ${version} scenario, which needs a newer layerplan`);
  }
  scenario = paged(scenario);
  if (isTree(scenario) && draft.id) sources.set(scenario, draft);
  return scenario;
}

/** Writes each opened scenario to a draft of its own, and never over another tab's edits. */
export class Saver {
  /** What was last read or written for each opened scenario. */
  readonly #kept = new WeakMap<Snapshot["origin"], { draft: drafts.Draft; scenario: unknown }>();
  /** The latest state of each opened scenario that is not safely stored. */
  readonly #unsaved = new Map<Snapshot["origin"], Snapshot>();
  readonly #writing = new Set<Snapshot>();
  /** Those that began as examples. Each gets a new draft, since an undo may delete it. */
  readonly #examples = new WeakSet<Snapshot["origin"]>();
  #isFailing = false;

  /** `keepInTab` is given each draft of the scenario on show, even one that storage has no room for. */
  constructor(
    private readonly app: App,
    private readonly keepInTab: (draft: drafts.Draft) => void,
  ) {}

  get hasUnsaved(): boolean {
    return this.#unsaved.size > 0;
  }

  /** Ties a scenario that was just loaded to its draft, so that its edits go on in that. */
  adopt({ origin, scenario }: Snapshot): void {
    const draft = isTree(scenario) && sources.get(scenario);
    if (draft && !this.#kept.has(origin)) this.#kept.set(origin, { draft, scenario });
  }

  /** For an example that is as it was opened: any draft of it holds edits that have been undone. */
  retract({ origin }: Snapshot): void {
    const kept = this.#kept.get(origin);
    if (kept) drafts.deleteDraft(kept.draft);
    this.#kept.delete(origin);
    this.#unsaved.delete(origin);
    this.#examples.add(origin);
    this.#isFailing &&= this.hasUnsaved;
  }

  /** For a scenario that undo or redo has brought back: it is the latest work again. */
  renew({ origin }: Snapshot): void {
    const kept = this.#kept.get(origin);
    if (kept) kept.scenario = undefined;
  }

  /** A small scenario is stored before this returns, so it may be called as the page closes. */
  async save(snapshot: Snapshot): Promise<void> {
    const { origin, scenario } = snapshot;
    const kept = this.#kept.get(origin);
    if (kept?.draft.blob && kept.scenario === scenario && drafts.fateOf(kept.draft) !== "gone") {
      this.#unsaved.delete(origin);
      return this.#showInTab(snapshot, kept.draft);
    }
    this.#unsaved.set(origin, snapshot);
    const text = toPieces(scenario);
    const isSmall = text.size <= LARGEST_INLINE_BYTES;
    if (this.#writing.has(snapshot) || (isSmall && this.#list(snapshot, { scenario }))) return;

    this.#writing.add(snapshot);
    const blob = await writeBlob(text.blob);
    this.#writing.delete(snapshot);
    if (this.#unsaved.get(origin) !== snapshot) return deleteBlob(blob);
    if (blob && this.#list(snapshot, { blob })) return;
    if (text.size <= LARGEST_FALLBACK_BYTES) {
      deleteBlob(blob);
      if (this.#list(snapshot, { scenario })) return;
    }
    if (this.#isFailing || drafts.isSandboxed()) return;
    this.#isFailing = true;
    const remedy = "Your scenario lasts only as long as this tab; keep it with Export, Scenario as JSON.";
    this.app.notify(`This browser's storage is full or blocked. ${remedy}`, "error", undefined, () => this.hasUnsaved);
  }

  #list(snapshot: Snapshot, contents: Contents): boolean {
    const { origin, scenario, name } = snapshot;
    const kept = this.#kept.get(origin) ?? (this.#examples.has(origin) ? undefined : this.#twinOf(contents));
    const isTaken = kept && drafts.fateOf(kept.draft) === "overwritten";
    const id = (!isTaken && kept?.draft.id) || crypto.getRandomValues(new Uint32Array(2)).join("-");
    // Without an edit it keeps its date, or a new tab would open it in place of later work.
    const unchanged = kept?.scenario === scenario ? kept?.draft : undefined;
    const draft = {
      id,
      name: unchanged?.name ?? name,
      saved_at: unchanged?.saved_at ?? new Date().toISOString(),
      ...contents,
    };
    this.#showInTab(snapshot, draft);
    if (!drafts.writeDraft(draft)) return false;

    if (isTaken)
      this.app.notify(
        "Another tab changed this scenario too. Both versions are kept, under Recent scenarios.",
        "note",
        undefined,
        () => this.app.store.now.origin === origin,
      );
    else deleteBlob(kept?.draft.blob);
    this.#kept.set(origin, { draft, scenario });
    this.#unsaved.delete(origin);
    drafts.askToPersist();
    if (this.#isFailing) {
      this.#isFailing = false;
      for (const waiting of [...this.#unsaved.values()]) this.save(waiting);
    }
    return true;
  }

  /** A link or file that is opened twice has one draft. */
  #twinOf({ scenario, blob }: Contents) {
    const text = blob ? undefined : toJson(scenario);
    const draft = text && drafts.allDrafts().find((draft) => !draft.blob && JSON.stringify(draft.scenario) === text);
    // The scenario in hand has the same text, with its long lists already written.
    return draft ? { draft: { ...draft, scenario }, scenario } : undefined;
  }

  #showInTab({ origin }: Snapshot, draft: drafts.Draft): void {
    if (origin === this.app.store.now.origin) this.keepInTab(draft);
  }
}
