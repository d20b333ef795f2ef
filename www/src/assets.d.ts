// What tools/bundle.js puts into the bundle.
declare const WORKER_SOURCE: string;
declare const WASM_XZ_BASE64: string;
/** The script of the video worker. Empty where it comes with the tools. */
declare const VIDEO_XZ_BASE64: string;
/** The wasm's answer to `constants`. */
declare const CONSTANTS_JSON: string;
/** Empty where the wasm in the bundle has the tools itself. */
declare const TOOLS_SCRIPT: string;
/** index.html, without its link to the lessons. */
declare const PAGE_HTML: string;

declare module "*.css" {
  const text: string;
  export default text;
}
