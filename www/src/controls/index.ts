import type { App, View } from "../app";
import { isResent, useOf } from "../ui/terms";
import { audience, shift } from "./audience";
import { budget, layerCount } from "./budget";
import {
  block,
  burst,
  channelScope,
  code,
  delayLimit,
  keyFrames,
  loss,
  packetSize,
  preset,
  stateLosses,
  strip,
  transport,
} from "./channel";
import { conditions } from "./conditions";
import { curve } from "./curve";
import { advanced, delivery, egressCap, failureLimit, headers, rungRules } from "./limits";
import { method } from "./method";
import { promise } from "./promise";
import { titlePicker, titles } from "./titles";
import { utility } from "./utility";
import { player, screens } from "./viewing";

export interface Control {
  /** Its name in the element's `controls` attribute. */
  name: string;
  /** What the embed dialog calls it. */
  label: string;
  section: string;
  view: View;
}

const inSection = (section: string, controls: Record<string, [label: string, view: View]>): Control[] =>
  Object.entries(controls).map(([name, [label, view]]) => ({ name, label, section, view }));

/** In the order shown. The first two sections start unfolded. */
export const CONTROLS = [
  ...inSection("Goal and method", {
    promise: ["Promise", promise],
    delay: ["Most added delay", delayLimit],
    budget: ["Budget", budget],
    egress: ["Most egress", egressCap],
    layers: ["Most layers", layerCount],
    method: ["Method", method],
  }),
  ...inSection("Audience", {
    title: ["Title on show", titlePicker],
    audience: ["Audience table", audience],
    shift: ["Speed and loss of all", shift],
  }),
  ...inSection("Screens and player", { screens: ["Screens", screens], player: ["Player", player] }),
  ...inSection("Conditions", { conditions: ["Conditions", conditions] }),
  ...inSection("Titles", { titles: ["Titles", titles] }),
  ...inSection("Channel", {
    transport: ["Lost packets", transport],
    group: ["Channel's group", channelScope],
    preset: ["Preset channel", preset],
    loss: ["Loss", loss],
    burst: ["Burst", burst],
    states: ["Loss in and between bursts", stateLosses],
    strip: ["Sample packets", strip],
    block: ["Block time", block],
    packet: ["Packet size", packetSize],
    code: ["Code", code],
    keyframes: ["Key frames", keyFrames],
  }),
  ...inSection("Video and utility", { curve: ["Quality curve", curve], utility: ["Utility", utility] }),
  ...inSection("Delivery and limits", {
    delivery: ["Delivery", delivery],
    failure: ["Most block failure", failureLimit],
    headers: ["Count headers", headers],
    rungs: ["Rules for rates", rungRules],
    advanced: ["Advanced", advanced],
  }),
];

const MORE = "More settings";
export const SECTIONS = [...new Set(CONTROLS.map(({ section }) => section)), MORE];

const OF_LOSS = [
  "group",
  "preset",
  "loss",
  "burst",
  "states",
  "strip",
  "block",
  "packet",
  "code",
  "keyframes",
  "delay",
  "failure",
  "headers",
];

/** The controls that a use seldom needs. */
function rareControls(app: App): string[] {
  if (isResent(app)) return OF_LOSS;
  if (useOf(app) === "link")
    return ["layers", "titles", "group", "utility", "delivery", "egress", "rungs", "screens", "player"];
  const isStreamed = useOf(app) === "server" && app.plan.value?.scores.kind === "streams";
  return isStreamed ? ["block", "failure", "delivery", "rungs", "screens", "player"] : [];
}

/** The controls by section, in the words of the scenario's use, with its rare ones last. */
export function sections(app: App): { name: string; label: string; controls: Control[] }[] {
  const rare = rareControls(app);
  // Egress is the bill of a ladder or a call, and elsewhere one limit among others.
  const alsoLimit = isResent(app) ? "transport" : "egress";
  const isLimit = (name: string) => name === alsoLimit || (name === "delay" && useOf(app) !== "link");
  const sectionOf = ({ name, section }: Control) =>
    rare.includes(name) ? MORE : isLimit(name) ? "Delivery and limits" : section;
  return SECTIONS.map((name) => ({
    name,
    label: name === "Audience" && useOf(app) === "link" ? "The link" : name,
    controls: CONTROLS.filter((control) => sectionOf(control) === name),
  })).filter(({ controls }) => controls.length);
}
