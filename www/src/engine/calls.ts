import type { CompareView, Pin, PlanView, SimulationView, SweepView } from "../../generated/types";
import * as wasm from "../../generated/wasm/layerplan";
import { fileCalls } from "../files/calls";
import { reportProgress } from "./messages";

/** All that a worker can be asked. Scenarios are JSON text. */
export const calls = {
  ...fileCalls,
  check: (scenario: string): void => wasm.check(scenario),
  plan: (scenario: string, title: number, pinned: string): PlanView => wasm.plan(scenario, title, pinned),
  pin: (scenario: string): Pin => wasm.pin(scenario),
  compare: (scenario: string): CompareView => wasm.compare(scenario, reportProgress),
  sweep: (scenario: string, varied: string): SweepView => wasm.sweep(scenario, varied, reportProgress),
  simulate: (scenario: string, title: number): SimulationView => wasm.simulate(scenario, title),
};

export type Call = keyof typeof calls;
export type Arguments<C extends Call> = Parameters<(typeof calls)[C]>;
export type Answer<C extends Call> = ReturnType<(typeof calls)[C]>;
