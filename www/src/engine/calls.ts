import type { AnswerView, Mark, ReplayView, SimulationView, Walk } from "../../generated/types";
import * as wasm from "../../generated/wasm/layerplan";
import { fileCalls } from "./file-calls";
import { planCalls } from "./plan-calls";

/** All that a worker can be asked. Scenarios are JSON text. */
export const calls = {
  ...fileCalls,
  ...planCalls,
  simulate: (scenario: string, title: number): SimulationView => wasm.simulate(scenario, title),
  review: (scenario: string, title: number): AnswerView => wasm.review(scenario, title),
  more: (scenario: string): AnswerView => wasm.more(scenario),
  target: (scenario: string, target: string): AnswerView => wasm.target(scenario, target),
  delivery: (scenario: string): AnswerView => wasm.delivery(scenario),
  drift: (baseline: string, scenario: string): AnswerView => wasm.drift(baseline, scenario),
  schedules: (scenario: string, client: string): AnswerView => wasm.schedules(scenario, client),
  replay: (scenario: string, title: number, at_s: number): ReplayView => wasm.replay(scenario, title, at_s),
  recovery: (query: string): AnswerView => wasm.recovery(query),
  walk: (scenario: string, name: string): Walk => wasm.lesson_walk(scenario, name),
  mark: (scenario: string, name: string, answer: string): Mark => wasm.lesson_mark(scenario, name, answer),
};

export type Call = keyof typeof calls;
export type Arguments<C extends Call> = Parameters<(typeof calls)[C]>;
export type Answer<C extends Call> = ReturnType<(typeof calls)[C]>;
