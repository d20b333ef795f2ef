// Does one of the benchmark's tasks in a browser. The request and the answer are JSON, on standard input and output.
import { json } from "node:stream/consumers";
import { launch } from "./launch.js";
import * as page from "./page.js";
import * as video from "./video.js";
import * as workloads from "./workload.js";

const request = await json(process.stdin);
const browser = await launch();
try {
  console.log(JSON.stringify(await { ...page, ...video, ...workloads }[request.task](browser, request)));
} finally {
  await browser.close();
}
