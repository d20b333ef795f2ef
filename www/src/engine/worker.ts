import { initSync } from "../../generated/wasm/layerplan";
import { type Call, calls } from "./calls";
import { explain, isProblem, type Reply, type Request } from "./messages";

function answer(call: string, args: unknown[]): Reply {
  try {
    return { value: (calls[call as Call] as (...args: unknown[]) => unknown)(...args) };
  } catch (thrown) {
    return isProblem(thrown) ? { error: thrown } : { crash: explain(thrown) };
  }
}

self.onmessage = ({ data }: MessageEvent<Request>) => {
  if ("module" in data) initSync(data);
  else postMessage(answer(data.call, data.args));
};
