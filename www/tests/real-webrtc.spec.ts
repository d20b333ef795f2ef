// The WebRTC export between two peer connections in one page, on loopback.
import { expect, test } from "@playwright/test";
import config from "../playwright.config";
import { command } from "./helpers";

const launch = config.use?.launchOptions;
const FLAGS = [
  "--allow-loopback-in-peer-connection",
  "--use-fake-device-for-media-stream",
  "--use-fake-ui-for-media-stream",
];
// A page that may use the camera is offered every interface, loopback too, under its real address.
test.use({
  permissions: ["camera", "microphone"],
  launchOptions: { ...launch, args: [...(launch?.args ?? []), ...FLAGS] },
});

type Settings = RTCRtpTransceiverInit & { capture: { width: number; height: number }; codec?: string };

/**
 * In the page: the height that arrives in each encoding, once all carry frames. A browser cannot receive simulcast, so
 * the receiver is told that each encoding is a stream of its own, and that the header which names it is the stream's.
 */
async function heightsReceived(settings: Settings): Promise<number[]> {
  const [MID, RID] = ["mid", "rtp-stream-id"].map((name) => `urn:ietf:params:rtp-hdrext:sdes:${name}`) as [
    string,
    string,
  ];
  const stream = await navigator.mediaDevices.getUserMedia({ video: { ...settings.capture, frameRate: 10 } });
  const [sender, receiver] = [new RTCPeerConnection(), new RTCPeerConnection()];
  const transceiver = sender.addTransceiver(stream.getVideoTracks()[0] as MediaStreamTrack, settings);
  const codecs = RTCRtpSender.getCapabilities("video")?.codecs ?? [];
  transceiver.setCodecPreferences(
    codecs.filter(({ mimeType }) => mimeType === (settings.codec ?? "video/VP8")).slice(0, 1),
  );
  // A busy machine must not shrink the picture.
  await transceiver.sender.setParameters({
    ...transceiver.sender.getParameters(),
    degradationPreference: "maintain-resolution",
  });
  const candidates = [sender, receiver].map(
    (peer) =>
      new Promise<RTCIceCandidate>((resolve) => {
        peer.onicecandidate = ({ candidate }) =>
          candidate?.address === "127.0.0.1" && candidate.protocol === "udp" && resolve(candidate);
      }),
  );

  const rids = settings.sendEncodings?.flatMap(({ rid }) => rid ?? []) ?? [];
  const parts = (sdp = "") => sdp.replace(/^a=candidate.*\r\n/gm, "").split(/(?=^m=)/m);
  await sender.setLocalDescription();
  const [head = "", media = ""] = parts(sender.localDescription?.sdp);
  const midLine = media.split("\r\n").find((line) => line.endsWith(MID));
  const plain = media.replace(/^a=(rid|simulcast|msid|ssrc|extmap.*(sdes:mid|repaired)).*\r\n/gm, "").replace(RID, MID);
  const apart =
    head.replace(/BUNDLE .*/, `BUNDLE ${rids.join(" ")}`) +
    rids.map((rid) => plain.replace("a=mid:0", `a=mid:${rid}`)).join("");
  await receiver.setRemoteDescription({ type: "offer", sdp: rids.length ? apart : head + media });
  await receiver.setLocalDescription();
  const [answerHead = "", answer = ""] = parts(receiver.localDescription?.sdp);
  const added = [midLine, ...rids.map((rid) => `a=rid:${rid} recv`), `a=simulcast:recv ${rids.join(";")}`, ""].join(
    "\r\n",
  );
  const joined =
    answerHead.replace(/BUNDLE .*/, "BUNDLE 0") + answer.replace(/a=mid:.*/, "a=mid:0").replace(MID, RID) + added;
  await sender.setRemoteDescription({ type: "answer", sdp: rids.length ? joined : answerHead + answer });
  const [fromSender, fromReceiver] = await Promise.all(candidates);
  await receiver.addIceCandidate({ candidate: fromSender?.candidate, sdpMLineIndex: 0 });
  await sender.addIceCandidate({ candidate: fromReceiver?.candidate, sdpMLineIndex: 0 });

  const wanted = settings.sendEncodings?.map((own) => settings.capture.height / (own.scaleResolutionDownBy ?? 1));
  let heights: number[] = [];
  for (let tries = 0; tries < 160 && String(heights) !== String(wanted); tries++) {
    await new Promise((resolve) => setTimeout(resolve, 250));
    heights = [];
    (await receiver.getStats()).forEach((stat) => {
      if (stat.type === "inbound-rtp" && stat.framesDecoded >= 10) heights.push(stat.frameHeight);
    });
    heights.sort((a, b) => a - b);
  }
  for (const peer of [sender, receiver]) peer.close();
  for (const track of stream.getTracks()) track.stop();
  return heights;
}

const exported = (rates: number[], ...more: string[]) =>
  JSON.parse(
    command([
      "export",
      "webrtc",
      "--use",
      "call",
      "--set",
      `method={"name":"ladder","rates_kbps":[${rates}]}`,
      ...more,
    ]),
  );

test("every encoding carries frames at its planned height", async ({ page }) => {
  await page.goto("./");
  expect(await page.evaluate(heightsReceived, exported([140, 500, 1500]))).toEqual([180, 360, 720]);
  // Three encodings need a capture that is larger than the top one here.
  expect(await page.evaluate(heightsReceived, exported([60, 140, 500]))).toEqual([180, 180, 360]);
  const { svc, capture } = exported([140, 500, 1500], "--set", "delivery=layered");
  expect(await page.evaluate(heightsReceived, { ...svc, capture })).toEqual([720]);
});
