import type { App } from "../app";
import { explain, problem } from "../engine/messages";
import { examples, untouchedExample } from "../examples";
import type { Saved } from "../files/one-file";
import { parseScenario } from "../files/open";
import { toJson } from "../state/json";
import { paged } from "../state/long-list";
import type { Snapshot } from "../state/store";
import * as drafts from "./drafts";
import { deleteAbandonedBlobs } from "./large";
import { isLink, unpackLink } from "./link";
import { load, Saver } from "./saver";

const SAVE_AFTER_MS = 400;

const isReload = () =>
  (performance.getEntriesByType("navigation")[0] as PerformanceNavigationTiming)?.type === "reload";

/** Ties the full page to its address and to the browser's storage. */
export class Keeper {
  readonly #saver: Saver;
  readonly #own?: Saved;
  readonly #mayWriteTab = !drafts.tabHoldsNewerWork();
  #seen: Snapshot;
  #timer?: number;
  #busy = drafts.wasBusy();

  /** `own` is the scenario that a saved page carries. */
  constructor(
    private readonly app: App,
    own?: Saved,
  ) {
    this.#saver = new Saver(app, (draft) => this.#keepInTab(draft));
    this.#own = own && { ...own, scenario: paged(own.scenario) };
    app.saved = this.#own;
    this.#seen = app.store.now;
  }

  /** Resolves to the step that puts the scenario in the store. */
  async restore(): Promise<() => void> {
    const linked = await this.#readLink();
    const last = (await this.#lastWork()) ?? this.#own;
    deleteAbandonedBlobs(drafts.isNamed);
    return () => {
      const unreadable = drafts.unreadableWork();
      if (unreadable)
        this.app.notify(`This browser holds ${unreadable}. It is left as it is.`, "note", undefined, () => true);
      if (last) {
        this.app.store.start(last.scenario, last.name);
        this.#seen = this.app.store.now;
        this.#saver.adopt(this.#seen);
      }
      if (linked) linked();
      else if (this.#busy) {
        // Planning it again unasked could crash the tab before the scenario can be changed or exported.
        const remedy = "Your scenario is kept; try again, or with fewer rows";
        this.app.plan.refuseNext(
          problem("crashed", `this tab stopped while planning, perhaps out of memory. ${remedy}`),
        );
      }
    };
  }

  listen(signal: AbortSignal): void {
    addEventListener("hashchange", async () => (await this.#readLink())?.(), { signal });
    document.addEventListener("visibilitychange", () => document.hidden && this.#timer && this.#save(), { signal });
    const pageHide = () => {
      this.#save();
      this.#markBusy(false);
    };
    const beforeUnload = (event: Event) => {
      this.#save();
      if (this.#saver.hasUnsaved) event.preventDefault();
    };
    addEventListener("pagehide", pageHide, { signal });
    addEventListener("beforeunload", beforeUnload, { signal });
  }

  noteChange(): void {
    const { store, plan } = this.app;
    this.#markBusy(plan.slow && plan.status === "working");
    if (store.now === this.#seen) return;
    const isAnother = store.now.origin !== this.#seen.origin;
    if (isAnother || this.#isUntouched) this.#save();
    if (isAnother) this.#saver.renew(store.now);
    this.#seen = store.now;
    this.#saver.adopt(this.#seen);
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => this.#save(), SAVE_AFTER_MS);
  }

  /** The tab's own work, or else the latest. A saved page opens on its own scenario unless it is reloaded. */
  async #lastWork(): Promise<Saved | undefined> {
    const draft = this.#own ? isReload() && drafts.tabDraft() : (drafts.tabDraft() ?? drafts.allDrafts()[0]);
    if (!draft) return;
    const text = draft.id ? undefined : toJson(draft.scenario);
    const example = examples.find(({ scenario }) => text && toJson(scenario) === text);
    if (example) return example;
    // Another tab that edits a large scenario replaces its blob.
    const latest = (draft.blob && drafts.allDrafts().find(({ id }) => id === draft.id)) || draft;
    try {
      return { name: draft.name, scenario: await load(draft).catch(() => load(latest)) };
    } catch (thrown) {
      this.app.notify(`${draft.name} was not opened: ${explain(thrown)}.`, "error");
    }
  }

  async #readLink(): Promise<(() => void) | undefined> {
    const { hash } = location;
    if (!isLink(hash)) return;
    try {
      const scenario = await parseScenario(await unpackLink(hash));
      return () => {
        this.app.store.open(scenario, "Shared link");
        this.noteChange();
        this.#save();
        if (location.hash === hash) drafts.clearFragment();
      };
    } catch (thrown) {
      this.app.notify(`The link was not opened: ${explain(thrown)}.`, "error");
    }
  }

  /** Whether the scenario is an example, or a saved page's own, as it was opened. */
  get #isUntouched(): boolean {
    const { scenario } = this.#seen;
    return scenario === this.#own?.scenario || !!untouchedExample(scenario);
  }

  #save(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const { scenario, name } = this.#seen;
    const isOwn = scenario === this.#own?.scenario;
    if (this.#isUntouched) {
      this.#saver.retract(this.#seen);
      this.#keepInTab(isOwn ? undefined : { name, saved_at: new Date().toISOString(), scenario });
    } else this.#saver.save(this.#seen);
  }

  #keepInTab(draft?: drafts.Draft): void {
    if (this.#mayWriteTab) drafts.writeTabDraft(draft);
  }

  #markBusy(busy: boolean): void {
    if (busy !== this.#busy) drafts.markBusy(busy);
    this.#busy = busy;
  }
}
