import type { TemplateResult } from "lit";
import type { Figure, Report } from "../generated/types";
import type { Call } from "./engine/calls";
import { followUps } from "./engine/follow-ups";
import { Job } from "./engine/job";
import type { Problem } from "./engine/messages";
import { PlanJob } from "./engine/plan-job";
import { ProofJob } from "./engine/proof-job";
import { examples } from "./examples";
import { followed } from "./state/follow";
import { numberOr } from "./state/number-or";
import { type Change, Store } from "./state/store";

/** What a part of the page shows; nothing if it does not apply. */
export type View = (app: App) => TemplateResult | undefined;

export interface Notice {
  text: string;
  tone: "note" | "error";
  /** A button in it, which also dismisses it. */
  offer?: { label: string; run(): void };
  /** Whether its cause still holds. Default: until the scenario that it was first shown with changes. */
  lasts?(): boolean;
}

export interface Dialog {
  title: string;
  body: View;
}

/** All that one element knows. Views are plain functions of it. */
export class App {
  readonly store: Store = new Store(
    examples[0].scenario,
    examples[0].name,
    () => this.replan(),
    // In a lesson, the codes that its author gave are the subject.
    (changes) => followUps(this.store, changes, this.compact ? undefined : this.plan.value),
  );
  readonly plan = new PlanJob(() => this.#planChanged());
  readonly proof = new ProofJob(() => this.changed());
  notices: Notice[] = [];
  dialog?: Dialog;
  /** The layer under the pointer, which every chart lights. */
  lit?: number;
  dragging = false;
  dark = false;
  /** Whether this is the whole page, which may use the address and storage. */
  standalone = false;
  /** Whether an embed chose its charts, so that tables start folded. */
  compact = false;
  /** The scenario that this page was saved with, if it is a saved page. */
  saved?: { name: string; scenario: unknown };

  readonly #jobs = new Map<string, Job<Call>>();
  readonly #choices = new Map<string, unknown>();
  readonly #awaitingDialog: (() => void)[] = [];
  #active = false;
  #batches = 0;
  #moving = false;
  #origin = this.store.now.origin;
  #scenario = this.store.now.scenario;
  #plannedRevision?: number;

  /** `changed` asks for a render. */
  constructor(readonly changed: () => void) {}

  /** The index of the title that charts and editors show. */
  get title(): number {
    return Math.min(this.choice("title", 0), Math.max(this.store.list("titles").length - 1, 0));
  }

  /** Why the scenario has no plan. It stays until the next answer, so that it does not flicker. */
  get error(): Problem | undefined {
    return this.plan.error ?? this.plan.value?.refusal ?? undefined;
  }

  /** Whether the plan on show is that of the scenario as it stands, and no preview. */
  get settled(): boolean {
    return this.plan.status === "done" && !this.plan.isPreview;
  }

  /** The plan of the scenario as it stands, if there is one yet. */
  get result(): Report | undefined {
    return this.settled && !this.error ? this.plan.value?.report : undefined;
  }

  /** A handle names its row by number, so it must wait for a plan that has the rows as they are now. */
  get canDrag(): boolean {
    return this.#plannedRevision === this.store.revision;
  }

  figure(name: string): Figure | undefined {
    return this.plan.value?.figures.find((figure) => figure.name === name);
  }

  /** Where the chosen title's audience or curve is: in the title, or shared at the top level. */
  pathOf<Part extends "audience" | "curve">(part: Part): Part | `titles[${number}].${Part}` {
    const own = `titles[${this.title}].${part}` as const;
    return this.store.get(own) == null ? part : own;
  }

  /** Made when first asked for. */
  job<C extends Call>(call: C): Job<C> {
    if (!this.#jobs.has(call)) this.#jobs.set(call, new Job<Call>(call, () => this.changed()));
    return this.#jobs.get(call) as Job<C>;
  }

  /** A choice that is no part of the scenario, such as the open tab. */
  choice<T>(name: string, initial: T): T {
    return (this.#choices.get(name) as T | undefined) ?? initial;
  }

  choose(name: string, value: unknown): void {
    this.#choices.set(name, value);
    this.replan();
  }

  /** An edit by a slider or a handle that may move on, so that a preview will do for now. */
  move(changes: readonly Change[], gesture: string): void {
    this.#moving = true;
    this.store.edit(changes, gesture);
    this.#moving = false;
  }

  letGo(): void {
    this.store.endGesture();
    this.plan.letGo();
  }

  light(layer?: number): void {
    if (layer === this.lit) return;
    this.lit = layer;
    this.changed();
  }

  notify(text: string, tone: Notice["tone"] = "note", offer?: Notice["offer"], lasts?: Notice["lasts"]): void {
    this.notices = [...this.notices.filter((notice) => notice.text !== text).slice(-2), { text, tone, offer, lasts }];
    this.changed();
  }

  /** The notices to show now. Those whose cause has gone are dropped. */
  currentNotices(): Notice[] {
    const { now } = this.store;
    for (const notice of this.notices)
      if (notice.tone !== "error" || !this.#batches) notice.lasts ??= () => this.store.now === now;
    this.notices = this.notices.filter((notice) => notice.lasts?.() ?? true);
    return this.notices;
  }

  /** For work of several steps: the error of one outlasts the changes that the next ones make. */
  async asOneBatch(work: () => Promise<void>): Promise<void> {
    this.#batches++;
    await work().finally(() => this.#batches--);
    this.changed();
  }

  dismiss(notice: Notice): void {
    this.notices = this.notices.filter((other) => other !== notice);
    this.changed();
  }

  /** Opens a modal dialog, or closes it. */
  showDialog(dialog?: Dialog): void {
    this.dialog = dialog;
    if (!dialog) for (const resume of this.#awaitingDialog.splice(0)) resume();
    this.changed();
  }

  /** Resolves once no dialog is open. */
  async dialogClosed(): Promise<void> {
    if (this.dialog) await new Promise<void>((resume) => this.#awaitingDialog.push(resume));
  }

  /** Only an active app keeps workers. */
  setActive(active: boolean): void {
    this.#active = active;
    if (!active) for (const job of [this.plan, this.proof, ...this.#jobs.values()]) job.release();
    this.replan();
  }

  replan(): void {
    if (this.#origin !== this.store.now.origin) {
      // A newly opened scenario shows its own tab and title.
      this.#origin = this.store.now.origin;
      this.#scenario = this.store.now.scenario;
      for (const name of ["tab", "audience form", "channel", "client", "time", "playing"]) this.#choices.delete(name);
      this.#choices.set("title", Math.max(Math.floor(numberOr(this.store.get("view.title"), 0)), 0));
    }
    this.#followRows();
    if (this.#active) this.plan.ask([this.store.text, this.title, this.store.get("view.pin")], this.#moving);
    this.#planChanged();
  }

  /** Choices name rows by number, and must stay with them as others come and go. */
  #followRows(): void {
    const [before, after] = [this.#scenario, this.store.now.scenario];
    if (before === after) return;
    this.#scenario = after;
    const follow = (name: string, list: string) => {
      const path = this.#choices.has(name) ? followed(`${list}[${this.#choices.get(name)}]`, before, after) : undefined;
      return path?.slice(list.length + 1, -1);
    };
    if (this.#choices.has("title")) this.#choices.set("title", Number(follow("title", "titles") ?? 0));
    this.#choices.set("channel", followed(this.choice("channel", ""), before, after));
    // A client that has no name is chosen by its row.
    if (/^\d+$/.test(this.choice("client", ""))) this.#choices.set("client", follow("client", "audience.clients"));
  }

  #planChanged(): void {
    if (this.plan.status === "done") this.#plannedRevision = this.store.revision;
    this.changed();
  }
}
