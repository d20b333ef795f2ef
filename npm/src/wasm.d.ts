// tools/embed.js writes this module.

export type Bindings = typeof import("../../www/generated/wasm/layerplan.js");

/** The module is inside the script, so that no bundler or server needs to be told about it. */
export const WASM_GZIP_BASE64: string;

/** A copy of the bindings that has no instance yet. */
export function newBindings(): Bindings;
