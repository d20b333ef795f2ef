// The scenario's use, and the words that go with it.
import type { Terms, Use } from "../../generated/types";
import type { App } from "../app";
import { constants } from "../engine/constants";

export const capitalised = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

const known = (app: App) => constants().uses.find(([use]) => use === app.store.get("use"));

/** Nothing for a scenario that names none, which shows everything. */
export const useOf = (app: App): Use | undefined => known(app)?.[0];

export const termsOf = (app: App): Terms => (known(app) ?? constants().uses[0])?.[1] as Terms;

/** Whether this is a ladder or a call whose lost packets are resent, so that loss and parity are beside the point. */
export function isResent(app: App): boolean {
  return ["ladder", "call"].includes(useOf(app) ?? "") && app.store.get("transport") === "reliable";
}
