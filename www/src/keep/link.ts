// A link's fragment is `#v1=`, then the scenario's JSON, deflated, in base64url. Links live for ever:
// a new form takes a new number, and this one stays readable.

/** Mail and chat programs cut longer ones. */
export const LONGEST_LINK = 8000;
const LARGEST_INFLATED_BYTES = 16e6;
/** Deflate packs at most about a thousand to one, so a piece this size cannot swell far. */
const PIECE_BYTES = 1024;

export function isLink(hash: string): boolean {
  return /^#v\d+=/.test(hash);
}

/** The fragment that carries `json`, or nothing if it would be too long. */
export async function packLink(json: string): Promise<string | undefined> {
  if (json.length > LARGEST_INFLATED_BYTES / 3) return;
  const stream = new Blob([json]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  if (bytes.length > LONGEST_LINK * 0.75) return;
  return `#v1=${btoa(String.fromCharCode(...bytes))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "")}`;
}

export async function unpackLink(hash: string): Promise<string> {
  const [, version, data = ""] = /^#v([1-9]\d{0,8})=(.*)$/s.exec(hash) ?? [];
  if (version && version !== "1") throw new Error(`it is a version ${version} link; open it in a newer layerplan`);
  const json = await inflate(data).catch(() => {
    throw new Error("it is cut off or damaged; ask for it again, or for the scenario as a file");
  });
  if (json === undefined) throw new Error("it unpacks to over 16 MB; ask for the scenario as a file");
  return json;
}

async function inflate(data: string): Promise<string | undefined> {
  const bytes = Uint8Array.from(atob(data.replaceAll("-", "+").replaceAll("_", "/")), (byte) => byte.charCodeAt(0));
  let sent = 0;
  const pieces = new ReadableStream<BufferSource>({
    pull(stream) {
      if (sent >= bytes.length) return stream.close();
      stream.enqueue(bytes.slice(sent, sent + PIECE_BYTES));
      sent += PIECE_BYTES;
    },
  });
  const reader = pieces.pipeThrough(new DecompressionStream("deflate")).getReader();
  const parts = [];
  for (let size = 0; size <= LARGEST_INFLATED_BYTES; ) {
    const { done, value } = await reader.read();
    if (done) return new TextDecoder("utf-8", { fatal: true }).decode(await new Blob(parts).arrayBuffer());
    parts.push(value);
    size += value.length;
  }
  await reader.cancel();
}
