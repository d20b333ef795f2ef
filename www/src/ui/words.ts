// The planner words its messages for a scenario file. Every one that the page shows passes through here, and comes out
// in the page's labels and units.
import type { App } from "../app";
import { labelAt, placeAt, unitAt } from "./labels";
import { readNumber, tidy } from "./numbers";
import { termsOf } from "./terms";

/** An error, a warning or a refusal. */
export interface Message {
  path: string;
  message: string;
  code?: string;
}

/** Wordings that only suit a file. What replaces one may name fields, which then become labels. */
const REWORDED: [RegExp, string][] = [
  [
    /^found .*; give .*(an object|JSON object|list in \[|in quotes|true or false|a pair).*/,
    "the scenario's file has something of the wrong form here; correct it there",
  ],
  [/^(found "[^"]*"); did you mean .*The choices are .*/, "$1; choose one from the list"],
  [/^found "";|^this field is needed; add it/, "this is empty;"],
  [/^this is empty;$/, "this is empty; fill it in"],
  [/, such as (\{|\[\{).*/, ""],
  [/such as \[([\d, ]+)\]/, "such as $1"],
  [/\[kbit\/s, quality\] pair/, "point"],
  [/give one in the title, or at the top level for all titles/, "add rows to its table, or open a file of them"],
  [/ with a count above 0/, " with some viewers"],
  [/one row with a count/, "one row, with their number under “Viewers”"],
  [/lower the counts/, "lower the numbers under “Viewers”"],
  [/if you meant 1%, give 0\.01/, "if you meant 1%, give 1 and not 100"],
  [/add up to 1\b(?![.\d])/g, "add up to 100%"],
  [/leave one out to take the rest/, "leave one empty to take the rest"],
  [/base_coverage to 1$/, "base_coverage to 100%"],
  [/set base_coverage to "best" or lower it/, "lower base_coverage, or type “best” there"],
  [/ \(\d+% is [\d.]+\)/, ""],
  [/2\^53 - 1/, "9e15"],
  [/\btransport to "?reliable"?/, "“Lost packets” to “Are resent”"],
  [/\b(?:delivery|it) to "?layered"?/, "“Delivery” to “Layered”"],
  [/\bdelivery to "?simulcast"?/, "“Delivery” to “Simulcast”"],
  [/^found "simulcast", but /, ""],
  [/^found "\w+"; (a review|this) needs/, "$1 needs"],
  [/\bthe afi utility/, "“Share of best quality”"],
  [/^tfrc needs this link's round trip; .*/, "the TFRC rate needs a round trip; give method.rtt_ms"],
  [/give a client that id/, "give one that name"],
  [/give the id or the row, from 0, of a client/, "choose a client"],
  [/give its kbps/, "give its “Link”"],
  [/give either join with kbps, or leave alone/, "fill in “Joins” and “Link”, or else only “Leaves”"],
  [/^events /, "moves "],
  [/(\d) events;/, "$1 moves;"],
  [/, so give them in the scenario's own method/, ", so choose Relay as the method to score them"],
  [/, or list fewer methods/, ""],
  [/; list 1 to \d+, or leave the field out for all/, "; compare every method instead"],
  [/use schedule for unicast's packets, and replay for relay/, "see “Schedulers” or “Replay”"],
  [/export csv,/, "export “Who gets what”,"],
  [/; re-plan at each value/, ""],
  [/ask for at most \d+, or /, ""],
  [
    /^base and block go together; .*/,
    "a base and a priority block go together; choose another method, then “Fixed” again",
  ],
  [/set player to \{\} to play them/, "tick “Play the sessions” to play them"],
  [/turn count_headers on/, "tick count_headers"],
  [/the rules for rungs/, "the rules for rates"],
  [/the utility "quality"; choose that too/, "“Quality”; choose that under “Maximise” too"],
  [/it replaces the top-level audience/, "it replaces the shared audience"],
  [/\buep\b/, "UEP"],
  [/\b(the) (joint|fixed|ladder|relay|unicast) (method)|(use) (joint)$/g, "$1$4 “$2$5” $3"],
];

/** After these words stands a fraction, which the page shows in percent. */
const FRACTION =
  /(more often than|as seldom as|max_block_failure to|a loss of|gets down to|the target of|fails|shares add up to|the block adds|loss_between, which is|loss_in_burst, which is) (\d[\d.]*(?:e-?\d+)?)(?![\d.e-]*%)/g;
const QUOTED = /("(?:[^"\\]|\\.)*")/;
const FIELD_NAME = /\b(?:(?:method|promise|rungs|player)\.)?[a-z]+(?:_[a-z]+)+\b/g;

const inPercent = (fraction: string) => `${tidy(Number(fraction) * 100)}%`;

function withUnits(message: string, unit: string): string {
  const [, typed] =
    /^found "([^"]*)"; give (?:"best", or )?(?:an? (?:rat|wei|fra|fac|exp|mean|num|time|whole)|frames)/.exec(message) ??
    [];
  const read = typed && readNumber(typed, unit);
  if (typeof read === "object") return `found "${typed}", ${read.doubt}`;
  const text = message.replace(FRACTION, (_, words, fraction) => `${words} ${inPercent(fraction)}`);
  if (unit !== "%") return text;
  return text
    .replace(/^found (-?\d[\d.]*(?:e-?\d+)?)(?=; |, )/, (_, fraction) => `found ${inPercent(fraction)}`)
    .replace(
      /a (?:fraction|factor) (from 0 to|above 0 and at most) (\d+)/,
      (_, range, most) => `a percentage ${range} ${most * 100}`,
    );
}

/** An answer's own sentences come in these terms already. */
function inTermsOfUse(app: App, words: string): string {
  const { layer, budget } = termsOf(app);
  return words
    .replace(/\blayer(?=s?\b)/g, layer)
    .replace(/\bbudget\b/g, budget)
    .replace(/\ba (?=encoding|uplink)/g, "an ");
}

/** A planner's message as the page says it. `unit` is that of the field that it is about. */
export function inPageWords(app: App, { path, message, code }: Message, unit = unitAt(path)): string {
  // Only the file has this field, so it is mended there.
  if (code === "unknown_field") return message;
  const text = REWORDED.reduce((text, [pattern, words]) => text.replace(pattern, words), withUnits(message, unit));
  const reword = (words: string) =>
    (path ? inTermsOfUse(app, words) : words)
      .replace(FIELD_NAME, (name) => `“${labelAt(app, name)}”`)
      .replace(/“(joint|fixed|ladder|relay|unicast)”/g, (_, name) => labelAt(app, name))
      .replace(/(?<=to -?|from -)\d(\.\d)?e\d+/g, (number) => Number(number).toLocaleString("en"));
  // What stands in quotes is the user's.
  return text
    .split(QUOTED)
    .map((part, i) => (i % 2 ? part : reword(part)))
    .join("")
    .trim();
}

/** The same after its place, for where it is not shown at its field. */
export function placed(app: App, message: Message): string {
  const place = message.code === "unknown_field" ? message.path : placeAt(app, message.path);
  return place ? `${place}: ${inPageWords(app, message)}` : inPageWords(app, message);
}

/** A warning says what it is about, unless that is one row or one rule of many. */
export function warningWords(app: App, warning: Message): string {
  return /\]\.|^rungs\./.test(warning.path) ? placed(app, warning) : inPageWords(app, warning);
}
