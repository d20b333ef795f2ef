import iptv from "../../examples/iptv.json";
import mobile from "../../examples/mobile.json";
import clusters from "../../examples/paper-clusters.json";
import layering from "../../examples/paper-layering.json";
import relay from "../../examples/paper-relay.json";
import uep from "../../examples/paper-uep.json";
import unicast from "../../examples/paper-unicast.json";
import stadium from "../../examples/stadium.json";
import videoCall from "../../examples/video-call.json";

/** The first is what a bare element shows. */
export const examples = [
  { name: "Stadium Wi-Fi", scenario: stadium },
  { name: "IPTV over DSL", scenario: iptv },
  { name: "Mobile broadcast", scenario: mobile },
  { name: "Video call", scenario: videoCall },
  { name: "Paper: sharing a budget", scenario: layering },
  { name: "Paper: loss clusters", scenario: clusters },
  { name: "Paper: unequal protection", scenario: uep },
  { name: "Paper: unicast", scenario: unicast },
  { name: "Paper: relays", scenario: relay },
] as const;

/** The example that `scenario` is, if it has not been edited. */
export function untouchedExample(scenario: unknown) {
  return examples.find((example) => example.scenario === scenario);
}
