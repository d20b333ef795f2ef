import type { View } from "../app";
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

export const SECTIONS = [...new Set(CONTROLS.map(({ section }) => section))];
