import { html } from "lit";
import type { Mark } from "../../generated/types";
import type { App } from "../app";
import type { Tab } from "../tabs";
import { figureView } from "../ui/figure";
import { analysis } from "../ui/job";
import { readNumber } from "../ui/numbers";

type Blank = [label: string, unit: string];

function markView(app: App, { is_right, feedback, solution, figure }: Mark) {
  const giveUp = html`<details><summary>Show the answer</summary><p>${solution}</p></details>`;
  return html`<p class="notice ${is_right ? "right" : "caution"}"><span><b>${is_right ? "Right." : "Not yet."}</b> ${feedback}</span></p>
    ${is_right ? "" : giveUp} ${figure ? figureView(app, figure) : ""}`;
}

/** Not a form, which a sandboxed frame may not submit. */
function exerciseView(app: App, name: string, blanks: Blank[]) {
  const answer = app.choice<string[] | undefined>("answer", undefined);
  const check = (event: Event) => {
    const inputs = (event.target as Element).closest(".exercise")?.querySelectorAll("input") ?? [];
    app.choose(
      "answer",
      [...inputs].map(({ value }) => value),
    );
  };
  const read = answer?.map((text, i) => readNumber(text, blanks[i]?.[1])) ?? [];
  const doubts = read.flatMap((value, i) =>
    typeof value === "object" ? `Found "${answer?.[i]}", ${value.doubt}.` : [],
  );
  const blank = ([label, unit]: Blank) => html`<label class="row">${label}
    <span class="box"><input class="number" inputmode="decimal" autocomplete="off" aria-label="${label}, in ${unit}"
      @input=${() => app.choose("answer", undefined)} @keydown=${(event: KeyboardEvent) => event.key === "Enter" && check(event)} /><span class="unit">${unit}</span></span></label>`;
  const outcome = () =>
    read.every((value) => typeof value === "number")
      ? analysis(app, {
          call: "mark",
          other: name,
          request: read,
          doing: "Checking",
          show: (mark, current) => (current ? markView(app, mark) : html``),
        })
      : html`<p class="notice error">${doubts[0] ?? "Give a number in each box."}</p>`;
  return html`<div class="exercise">
    <div class="row">${blanks.map(blank)}<button type="button" class="primary" @click=${check}>Check</button></div>
    <div class="marking" aria-live="polite">${answer ? outcome() : ""}</div>
  </div>`;
}

function exercise(name: string, ...blanks: Blank[]): Tab {
  return {
    name: `exercise-${name}`,
    label: "Your answer",
    onRequest: true,
    view: (app) => exerciseView(app, name, blanks),
  };
}

/** Those that src/page/lessons/exercises.rs marks. */
export const EXERCISES = [
  exercise("rates", ["Layer 1", "kbit/s"], ["Layer 2", "kbit/s"]),
  exercise("parity", ["Parity", "packets"]),
  exercise("boundary", ["Loss", "%"]),
  exercise("threshold", ["Threshold", "packets"]),
  exercise("share", ["Football", "kbit/s"]),
  exercise("level", ["Level", "kbit/s"]),
];
