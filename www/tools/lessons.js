// Writes dist/lessons/: a page around each lesson's text, and an index of them.
import { readFileSync } from "node:fs";
import { copyFile, mkdir, readFile, writeFile } from "node:fs/promises";
import { deflateSync } from "node:zlib";

/** In the order that they are read. */
const NAMES = ["layers", "bursts", "clusters", "protection", "budget", "unicast", "margin"];
const SOURCE = /src="(scenarios\/[\w-]+\.json)"/g;

const scenarioAt = (path) => JSON.stringify(JSON.parse(readFileSync(`lessons/${path}`, "utf8")));

async function read(name) {
  const text = await readFile(`lessons/${name}.html`, "utf8");
  return { name, text, title: /<h1>(.*)<\/h1>/.exec(text)[1], lede: /class="lede">(.*)<\/p>/.exec(text)[1] };
}

const page = (icon, { title, lede }, body) => `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="description" content="${lede}">
<title>${title} · layerplan</title>
${icon}
<link rel="stylesheet" href="page.css">
</head>
<body>
${body}
</body>
</html>
`;

function lessonBody({ text }, index, lessons) {
  const [before, after] = [lessons[index - 1], lessons[index + 1]];
  const [[, tried]] = text.matchAll(SOURCE);
  const planner = `../index.html#v1=${deflateSync(scenarioAt(tried)).toString("base64url")}`;
  // Inline, so that a lesson also works from file:// and in a sandboxed frame.
  const inlined = text.replace(SOURCE, (_, path) => `scenario='${scenarioAt(path).replaceAll("'", "\\u0027")}'`);
  return `<nav aria-label="Site"><span><a href="../index.html">layerplan</a><a href="index.html">All lessons</a></span>Lesson ${index + 1} of ${lessons.length}</nav>
<main>
<noscript><p>The figures are planned in your browser, so they need JavaScript.</p></noscript>
${inlined}</main>
<footer>
<nav aria-label="Lessons"><span>${before ? `<a href="${before.name}.html">Previous: ${before.title}</a>` : ""}</span>${
    after ? `<a href="${after.name}.html">Next: ${after.title}</a>` : '<a href="index.html">All lessons</a>'
  }</nav>
The audiences and quality curves are made up. <a href="${planner}">Open this lesson's scenario in the planner</a> to change them.
</footer>
<script src="lessons.js"></script>`;
}

const INDEX = {
  title: "Lessons",
  lede: "How do you send one video to many viewers whose links differ? In each short lesson you predict, try it on the real planner, watch the algorithm work, and solve an exercise.",
};

const indexBody = (lessons) => `<nav aria-label="Site"><a href="../index.html">layerplan</a></nav>
<main>
<h1>${INDEX.title}</h1>
<p class="lede">${INDEX.lede}</p>
<ol class="lessons">
${lessons.map(({ name, title, lede }) => `<li><a href="${name}.html"><h2>${title}</h2>${lede}</a></li>`).join("\n")}
</ol>
</main>`;

/** `script` defines the element with the lessons' own charts, and `icon` is the site's link to its icon. */
export async function writeLessons(script, icon) {
  const lessons = await Promise.all(NAMES.map(read));
  await mkdir("dist/lessons");
  await writeFile("dist/lessons/lessons.js", script);
  await copyFile("lessons/page.css", "dist/lessons/page.css");
  await writeFile("dist/lessons/index.html", page(icon, INDEX, indexBody(lessons)));
  for (const [index, lesson] of lessons.entries())
    await writeFile(`dist/lessons/${lesson.name}.html`, page(icon, lesson, lessonBody(lesson, index, lessons)));
}
