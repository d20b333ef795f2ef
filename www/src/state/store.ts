import type { Edit } from "../../generated/types";
import { followed } from "./follow";
import { type Pieces, toPieces } from "./json";
import { paged } from "./long-list";
import { isWithin, valueAt, withValue } from "./paths";
import { type ListPath, type Path, plannerPath, type Row } from "./scenario";

const UNDO_STEPS = 2000;

export interface Change {
  path: Path;
  value: unknown;
}

/** The edits that the planner proposes, as changes to make here. */
export const changesOf = (edits: Edit[]): Change[] =>
  edits.map(({ path, value }) => ({ path: plannerPath(path), value }));

/** A scenario, and where it came from. */
export interface Snapshot {
  readonly scenario: unknown;
  /** That of its example, file or link. */
  readonly name: string;
  /** The same for all edits of one opened scenario. */
  readonly origin: object;
}

const opened = (scenario: unknown, name: string): Snapshot => ({ scenario: paged(scenario), name, origin: {} });

/** These go with their last value, since even an empty one would count as a promise or as rules. */
const GONE_IF_EMPTY = ["promise", "rungs", "conditions"] as const;

function withChange(before: unknown, { path, value }: Change): unknown {
  const after = withValue(before, path, value);
  const holder = GONE_IF_EMPTY.find((name) => isWithin(path, name));
  return holder && !Object.keys(valueAt(after, holder) ?? {}).length ? withValue(after, holder, undefined) : after;
}

/** The scenario and its history. It keeps bad values too: judging them is the planner's job. */
export class Store {
  #now: Snapshot;
  #past: Snapshot[] = [];
  #future: Snapshot[] = [];
  #gesture?: string;
  #text?: Pieces;
  #revision = 0;

  constructor(
    scenario: unknown,
    name: string,
    private readonly changed: () => void,
    /** What else an edit changes, given the scenario before it. */
    private readonly followUps: (changes: readonly Change[]) => Change[],
  ) {
    this.#now = opened(scenario, name);
  }

  get now(): Snapshot {
    return this.#now;
  }

  /** The scenario as a worker takes it: JSON, without `view`, which the planner ignores. */
  get text(): Pieces {
    this.#text ??= toPieces(withValue(this.#now.scenario, "view", undefined));
    return this.#text;
  }

  /** Counts the changes that may add, remove or move rows. A gesture only changes values, and is not counted. */
  get revision(): number {
    return this.#revision;
  }

  get canUndo(): boolean {
    return this.#past.length > 0;
  }

  get canRedo(): boolean {
    return this.#future.length > 0;
  }

  get(path: Path): unknown {
    return valueAt(this.#now.scenario, path);
  }

  /** Empty where there is no list. */
  list<P extends ListPath>(path: P): readonly Row<P>[] {
    const value = this.get(path);
    return Array.isArray(value) ? value : [];
  }

  set(path: Path, value: unknown, gesture?: string): void {
    this.edit([{ path, value }], gesture);
  }

  /** Makes one step to undo. Edits in a row with the same `gesture` share a step. */
  edit(changes: readonly Change[], gesture?: string): void {
    const all = [...changes, ...this.followUps(changes)];
    const scenario = all.reduce(withChange, this.#now.scenario);
    if (scenario !== this.#now.scenario)
      this.#push({ ...this.#now, scenario: this.#withSweepFollowing(scenario) }, gesture);
  }

  endGesture(): void {
    this.#gesture = undefined;
  }

  /** Replaces the scenario, in a step that can be undone. */
  open(scenario: unknown, name: string): void {
    this.#push(opened(scenario, name));
  }

  /** Replaces the scenario and forgets the history. */
  start(scenario: unknown, name: string): void {
    this.#past = [];
    this.#future = [];
    this.#show(opened(scenario, name));
  }

  undo(): void {
    this.#travel(this.#past, this.#future);
  }

  redo(): void {
    this.#travel(this.#future, this.#past);
  }

  /** The sweep stays with its row, and goes with it. */
  #withSweepFollowing(next: unknown): unknown {
    const path = valueAt(next, "view.sweep.path");
    if (typeof path !== "string" || path !== this.get("view.sweep.path")) return next;
    const moved = followed(path, this.#now.scenario, next);
    return withValue(next, moved === undefined ? "view.sweep" : "view.sweep.path", moved);
  }

  #travel(from: Snapshot[], to: Snapshot[]): void {
    const next = from.pop();
    if (!next) return;
    to.push(this.#now);
    this.#show(next);
  }

  #push(next: Snapshot, gesture?: string): void {
    if (gesture === undefined || gesture !== this.#gesture) this.#past.push(this.#now);
    if (this.#past.length > UNDO_STEPS) this.#past.shift();
    this.#future = [];
    this.#show(next, gesture);
  }

  #show(next: Snapshot, gesture?: string): void {
    this.#now = next;
    this.#gesture = gesture;
    this.#text = undefined;
    if (gesture === undefined) this.#revision++;
    this.changed();
  }
}
