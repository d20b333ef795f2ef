import type { App } from "../app";
import { explain } from "../engine/messages";
import { examples, untouchedExample } from "../examples";
import { parseScenario } from "../shell/open";
import { toJson } from "../state/json";
import type { Snapshot } from "../state/store";
import * as drafts from "./drafts";
import { isLink, unpackLink } from "./link";

const SAVE_AFTER_MS = 400;

/** Ties the full page to its address and to the browser's storage. Each opened scenario gets a draft of its own. */
export class Keeper {
  /** What was last read or written for each opened scenario. */
  readonly #kept = new Map<symbol, drafts.Draft>();
  #seen: Snapshot;
  #timer?: number;
  #unsaved = false;

  constructor(private readonly app: App) {
    this.#seen = app.store.now;
  }

  /** Resolves to the step that puts the scenario in the store. */
  async restore(): Promise<() => void> {
    const linked = await this.#readLink();
    return () => {
      if (drafts.hasUnreadableDrafts()) {
        this.app.notify(
          "This browser holds work that this layerplan cannot read, perhaps from a newer one. It is left as it is.",
        );
      }
      const draft = drafts.tabDraft() ?? drafts.allDrafts()[0];
      if (draft) {
        const example = examples.find(({ scenario }) => !draft.id && toJson(scenario) === toJson(draft.scenario));
        this.app.store.start(example?.scenario ?? draft.scenario, draft.name);
        this.#seen = this.app.store.now;
        this.#kept.set(this.#seen.origin, draft);
      }
      linked?.();
    };
  }

  listen(signal: AbortSignal): void {
    addEventListener("hashchange", async () => (await this.#readLink())?.(), { signal });
    addEventListener("pagehide", () => this.#save(), { signal });
    document.addEventListener("visibilitychange", () => document.hidden && this.#timer && this.#save(), { signal });
    const beforeUnload = (event: Event) => {
      this.#save();
      if (this.#unsaved) event.preventDefault();
    };
    addEventListener("beforeunload", beforeUnload, { signal });
  }

  noteChange(): void {
    const { now } = this.app.store;
    if (now === this.#seen) return;
    if (now.origin !== this.#seen.origin) this.#save();
    this.#seen = now;
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => this.#save(), SAVE_AFTER_MS);
  }

  async #readLink(): Promise<(() => void) | undefined> {
    if (!isLink(location.hash)) return;
    try {
      const scenario = await parseScenario(await unpackLink(location.hash));
      return () => {
        this.app.store.open(scenario, "Shared link");
        this.noteChange();
        this.#save();
        drafts.clearFragment();
      };
    } catch (thrown) {
      this.app.notify(`The link was not opened: ${explain(thrown)}.`, "error");
    }
  }

  #save(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const { scenario, name, origin } = this.#seen;
    const saved_at = new Date().toISOString();
    if (untouchedExample(scenario)) {
      this.#unsaved = false;
      drafts.writeTabDraft({ name, saved_at, scenario });
      return;
    }
    // A scenario from the list of recent ones goes on in its own draft.
    const kept =
      this.#kept.get(origin) ?? drafts.allDrafts().find((draft) => toJson(draft.scenario) === toJson(scenario));
    const taken = kept !== undefined && drafts.isOverwritten(kept);
    if (taken)
      this.app.notify("Another tab changed this scenario too. Both versions are kept, under Recent scenarios.");
    const id = (!taken && kept?.id) || crypto.getRandomValues(new Uint32Array(2)).join("-");
    const draft = id === kept?.id && kept.scenario === scenario ? kept : { id, name, saved_at, scenario };
    drafts.writeTabDraft(draft);
    const wasUnsaved = this.#unsaved;
    this.#unsaved = !drafts.writeDraft(draft);
    if (!this.#unsaved) this.#kept.set(origin, draft);
    else if (!wasUnsaved) {
      const remedy = "Your scenario lasts only as long as this tab; keep it with Export, Scenario as JSON.";
      this.app.notify(`This browser's storage is full or blocked. ${remedy}`, "error");
    }
  }
}
