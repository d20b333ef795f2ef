// The scenario's paths as types, so that a field that is renamed in Rust fails the type check wherever the page names it.
// Values stay `unknown`, since they are whatever the user typed.
import type { Method, Scenario } from "../../generated/types";

type Settings<Name extends string> = Record<Name, number>;
export const LOSS_FIGURES = ["loss", "burst", "burst_ms", "loss_in_burst", "loss_between"] as const;
export type LossFigure = (typeof LOSS_FIGURES)[number];
type LinkSetting = LossFigure | "kbps" | "max_delay_ms";

/** What the page keeps in the scenario's `view`, which the planner ignores. */
export interface ViewState {
  tab: string;
  title: number;
  pin: unknown;
  baseline: unknown;
  /** The options of each method that was left, for when it is chosen again. */
  methods: Record<Method["name"], unknown>;
  /** The method that layers set by hand took over from, as format version 1 first stored it. */
  best_method: unknown;
  /** The table that another utility took the place of. */
  utility_table: unknown;
  sweep: { path: string; from: number; to: number; compare: boolean };
  target: Settings<"quality" | "share">;
  recovery: Settings<
    LinkSetting | "rtt_ms" | "max_residual_loss" | "packet_bytes" | "capacity_kbps" | "glitch_every_s"
  >;
  fec: Settings<LinkSetting | "interleave" | "source" | "max_block_failure" | "max_overhead" | "parity"> &
    Record<"question" | "block", string>;
}

/** `[path, type]` for a value of type `T` at path `At`, and for everything inside it. */
type Entries<T, At extends string> =
  [At, T] | (T extends readonly (infer Item)[] ? Entries<Item, `${At}[${number}]`> : Fields<T, `${At}.`>);
type Fields<T, Prefix extends string> = T extends object
  ? { [Name in keyof T & string]: Entries<NonNullable<T[Name]>, `${Prefix}${Name}`> }[keyof T & string]
  : never;
type Entry = Fields<Omit<Scenario, "view"> & { view: ViewState }, "">;

/** Written as the planner's errors write them: `titles[0].curve.points[2][1]`. */
export type Path = Entry[0];
/** The type of the value at `P`, if the scenario is valid. */
type ValueAt<P, E = Entry> = E extends [infer At, infer T] ? (P extends At ? T : never) : never;
type ItemOf<List> = List extends readonly (infer Item)[] ? Item : never;
type Lists<E> = E extends [infer At, infer T] ? ([ItemOf<T>] extends [never] ? never : At) : never;
export type ListPath = Lists<Entry>;

/** Leads from a row of the list at `P` to one of its cells: `.kbps` or `[0]`. */
export type Step<P extends ListPath> = Exclude<Entries<ItemOf<ValueAt<P>>, "">[0], "">;
type Names<T> = T extends unknown[] ? never : T extends object ? keyof T : never;
/** A row of the list at `P`. Any field may be missing or hold anything, and a row that is no object has none. */
export type Row<P extends ListPath> = { readonly [Name in Names<ItemOf<ValueAt<P>>>]?: unknown } | null | undefined;

/** The one way in for paths that the wasm gives at run time: those of handles, actions, errors and a plan's options. */
export const plannerPath = (path: string) => path as Path;
