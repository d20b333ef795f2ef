// An audience file may be one condition's, such as the peak hour's, in place of everyone's.
import { html } from "lit";
import type { Audience, Edit } from "../../generated/types";
import type { App } from "../app";
import { conditionName, withCondition } from "../state/conditions";
import { isExamples } from "../state/meanings";
import { select } from "../ui/fields";
import type { Answers } from "./answers";

/** Only a file without titles can be, and only beside an audience of the user's own. */
export function mayBeCondition({ store }: App, edits: Edit[] = []): boolean {
  return edits.some(({ path }) => path === "audience") && !isExamples(store, "audience");
}

export function conditionPicker({ store }: App, answers: Answers) {
  const known = store.list("conditions").map((_, i) => [`#${i}`, `The condition “${conditionName(store, i)}”`]);
  const choices = { "": "The audience", ...Object.fromEntries(known), new: "A new condition" };
  return html`<div class="picker"><label for="import-into">Use it for</label>
    <div>${select("import-into", "Use it for", choices, answers.into, (into) => answers.set({ into }))}</div></div>`;
}

/** `into` is the picker's choice. A new condition is named after the file. */
export function takeAsCondition(app: App, edits: Edit[], into: string, fileName: string): void {
  const { store } = app;
  const given = (path: string) => edits.find((edit) => edit.path === path)?.value;
  const audience = given("audience") as Audience;
  // The other audiences stay, and so do their files' warnings.
  const warnings = [...store.list("file_warnings.audience"), ...((given("file_warnings.audience") ?? []) as [])];
  store.edit([
    ...(into === "new"
      ? withCondition(store, { name: fileName.replace(/\.\w+$/, ""), audience })
      : [{ path: `conditions[${Number(into.slice(1))}].audience`, value: audience } as const]),
    { path: "file_warnings.audience", value: warnings.length ? warnings : undefined },
  ]);
  app.choose("section Conditions", true);
}
