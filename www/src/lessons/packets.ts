import { html } from "lit";
import type { Fate, PacketBlock, Panel } from "../../generated/types";
import { layerStyle } from "../ui/table";

/** The height of a whole packet in a priority block. */
const PACKET_PX = 132;
const OUTCOMES: Record<Fate, string> = { unsent: "", arrived: "", decodes: "Plays", fails: "Fails" };

function packet({ k, lost, fate }: PacketBlock, index: number) {
  const isRebuilt = fate === "decodes" && index < k;
  const state = lost.includes(index) ? (isRebuilt ? "rebuilt" : "lost") : "";
  return html`<i class="packet ${index < k ? "" : "parity"} ${state}"></i>`;
}

function blockView(block: PacketBlock) {
  const { layer, n, k, lost, fate, height } = block;
  const words =
    fate === "unsent" ? "Not sent yet" : `${lost.length} of ${n} packets lost, ${k} needed. ${OUTCOMES[fate]}`;
  const size = height == null ? "" : `height: ${Math.max(height * PACKET_PX, 14)}px`;
  return html`<div class="block ${fate}" role="img" aria-label=${words} .style=${`${layerStyle(layer)}; ${size}`}>
    ${height == null ? "" : html`<span class="name">Layer ${layer + 1}</span>`}
    ${Array.from({ length: n }, (_, index) => packet(block, index))}<span class="outcome">${OUTCOMES[fate]}</span>
  </div>`;
}

export function panelsView(panels: Panel[]) {
  const panel = ({ title, blocks, note }: Panel) => html`<div class="packets" role="group" aria-label=${title}>
    <h2>${title}</h2><div class="blocks">${blocks.map(blockView)}</div><p class="hint">${note}</p>
  </div>`;
  const key = (look: string, words: string) => html`<span><i class="packet ${look}"></i>${words}</span>`;
  return html`<div class="side-by-side">${panels.map(panel)}</div>
    <p class="keys hint" .style=${layerStyle(panels[0]?.blocks[0]?.layer)}>
      ${key("", "Video")}${key("parity", "Parity")}${key("lost", "Lost")}${key("rebuilt", "Rebuilt")}
    </p>`;
}
