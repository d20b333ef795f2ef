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
  section: string;
  view: View;
}

const inSection = (section: string, views: Record<string, View>): Control[] =>
  Object.entries(views).map(([name, view]) => ({ name, section, view }));

/** In the order shown. The first two sections start unfolded. */
export const CONTROLS = [
  ...inSection("Budget and method", { budget, layers: layerCount, method }),
  ...inSection("Audience", { title: titlePicker, audience, shift }),
  ...inSection("Titles", { titles }),
  ...inSection("Channel", { transport, group: channelScope, loss, burst, strip, block, packet: packetSize }),
  ...inSection("Video and utility", { curve, utility }),
  ...inSection("Delivery and limits", { delivery, failure: failureLimit, advanced }),
];

export const SECTIONS = [...new Set(CONTROLS.map(({ section }) => section))];
