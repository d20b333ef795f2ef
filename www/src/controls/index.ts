import type { App, View } from "../app";
import { capitalised, isResent, termsOf, useOf } from "../ui/terms";
import { audience, shift } from "./audience";
import { budget, layerCount } from "./budget";
import { block, burst, channelScope, loss, packetSize, strip, transport } from "./channel";
import { curve } from "./curve";
import { advanced, delivery, failureLimit } from "./limits";
import { method } from "./method";
import { titlePicker, titles } from "./titles";
import { utility } from "./utility";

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
  ...inSection("Budget and method", {
    budget: ["Budget", budget],
    layers: ["Most layers", layerCount],
    method: ["Method", method],
  }),
  ...inSection("Audience", {
    title: ["Title on show", titlePicker],
    audience: ["Audience table", audience],
    shift: ["Speed and loss of all", shift],
  }),
  ...inSection("Titles", { titles: ["Titles", titles] }),
  ...inSection("Channel", {
    transport: ["Lost packets", transport],
    group: ["Channel's group", channelScope],
    loss: ["Loss", loss],
    burst: ["Burst", burst],
    strip: ["Sample packets", strip],
    block: ["Block time", block],
    packet: ["Packet size", packetSize],
  }),
  ...inSection("Video and utility", { curve: ["Quality curve", curve], utility: ["Utility", utility] }),
  ...inSection("Delivery and limits", {
    delivery: ["Delivery", delivery],
    failure: ["Most block failure", failureLimit],
    advanced: ["Advanced", advanced],
  }),
];

const MORE = "More settings";
export const SECTIONS = [...new Set(CONTROLS.map(({ section }) => section)), MORE];

const OF_LOSS = ["group", "loss", "burst", "strip", "block", "packet", "failure"];

/** The controls that a use seldom needs. */
function rareControls(app: App): string[] {
  if (isResent(app)) return OF_LOSS;
  if (useOf(app) === "link") return ["layers", "titles", "group", "utility", "delivery"];
  return useOf(app) === "server" && app.plan.value?.scores.kind === "streams" ? ["block", "failure", "delivery"] : [];
}

/** The controls by section, in the words of the scenario's use, with its rare ones last. */
export function sections(app: App): { name: string; label: string; controls: Control[] }[] {
  const rare = rareControls(app);
  const sectionOf = ({ name, section }: Control) =>
    rare.includes(name) ? MORE : name === "transport" && isResent(app) ? "Delivery and limits" : section;
  const labels: Record<string, string> = {
    "Budget and method": `${capitalised(termsOf(app).budget)} and method`,
    Audience: useOf(app) === "link" ? "The link" : "Audience",
  };
  return SECTIONS.map((name) => ({
    name,
    label: labels[name] ?? name,
    controls: CONTROLS.filter((control) => sectionOf(control) === name),
  })).filter(({ controls }) => controls.length);
}
