import { initSync } from "../../generated/wasm/layerplan";
import { explain } from "../engine/messages";
import type { Command, Status } from "../engine/video-messages";
import { builtInClip, type Clip, clipOf } from "./clip";
import { encoderFor } from "./encoding";
import { measure } from "./measure";
import { Theatre } from "./theatre";

const report = (status: Status) => postMessage(status);
let opening: Promise<Clip>;
let theatre: Theatre | undefined;

async function obey(command: Command): Promise<void> {
  if ("module" in command) {
    initSync({ module: command.module });
    opening = command.file ? clipOf(command.file) : Promise.resolve(builtInClip());
    theatre = command.screens.length ? new Theatre(command.screens, report) : undefined;
    const clip = await opening;
    await theatre?.run(clip);
  } else if ("measure" in command) {
    const clip = await opening;
    const chosen = await encoderFor(clip, command.measure);
    report({ clip: clip.description, ...chosen });
    await measure(clip, chosen.codec, report);
  } else theatre?.tell(command);
}

self.onmessage = ({ data }: MessageEvent<Command>) => {
  obey(data).catch((thrown) => report({ error: explain(thrown) }));
};
