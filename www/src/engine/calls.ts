import type { PlanView } from "../../generated/types";
import * as wasm from "../../generated/wasm/layerplan";

/** All that a worker can be asked. Scenarios are JSON text. */
export const calls = {
  check: (scenario: string): void => wasm.check(scenario),
  plan: (scenario: string, title: number): PlanView => wasm.plan(scenario, title),
};

export type Call = keyof typeof calls;
export type Arguments<C extends Call> = Parameters<(typeof calls)[C]>;
export type Answer<C extends Call> = ReturnType<(typeof calls)[C]>;
