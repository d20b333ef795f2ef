import type { CompareView, Pin, PlanView, SweepView } from "../../generated/types";
import * as wasm from "../../generated/wasm/layerplan";
import { reportProgress } from "./messages";

/** What a worker does to make plans. Scenarios are JSON text. */
export const planCalls = {
  check: (scenario: string): void => wasm.check(scenario),
  plan: (scenario: string, title: number, pinned: string): PlanView => wasm.plan(scenario, title, pinned),
  pin: (scenario: string): Pin => wasm.pin(scenario),
  compare: (scenario: string): CompareView => wasm.compare(scenario, reportProgress),
  sweep: (scenario: string, varied: string): SweepView => wasm.sweep(scenario, varied, reportProgress),
};
