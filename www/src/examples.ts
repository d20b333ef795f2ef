import iptv from "../../examples/iptv.json";
import mobile from "../../examples/mobile.json";
import clusters from "../../examples/paper-clusters.json";
import paperIptv from "../../examples/paper-iptv.json";
import layering from "../../examples/paper-layering.json";
import relay from "../../examples/paper-relay.json";
import relayThree from "../../examples/paper-relay-three.json";
import uep from "../../examples/paper-uep.json";
import unicast from "../../examples/paper-unicast.json";
import stadium from "../../examples/stadium.json";
import nextCell from "../../examples/studies/next-cell.json";
import oneTitle from "../../examples/studies/one-title.json";
import tenTitles from "../../examples/studies/ten-titles.json";
import videoCall from "../../examples/video-call.json";

/** The first is what a bare element shows. */
export const examples = [
  { name: "Stadium Wi-Fi", scenario: stadium },
  { name: "IPTV over DSL", scenario: iptv },
  { name: "Mobile broadcast", scenario: mobile },
  { name: "Video call", scenario: videoCall },
  { name: "Paper: sharing a budget", scenario: layering },
  { name: "Paper: one title's layers", scenario: oneTitle },
  { name: "Paper: ten titles", scenario: tenTitles },
  { name: "Paper: handoff", scenario: { ...nextCell, view: { tab: "drift", baseline: oneTitle } } },
  { name: "Paper: loss clusters", scenario: clusters },
  { name: "Paper: IPTV", scenario: paperIptv },
  { name: "Paper: unequal protection", scenario: uep },
  { name: "Paper: unicast", scenario: unicast },
  { name: "Paper: relays", scenario: relay },
  { name: "Paper: three relay clients", scenario: relayThree },
] as const;

/** The example that `scenario` is, if it has not been edited. */
export function untouchedExample(scenario: unknown) {
  return examples.find((example) => example.scenario === scenario);
}
