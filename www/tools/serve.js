// Serves dist/ on loopback, on PORT or else the first free port from 8000.
import { fileURLToPath } from "node:url";
import { context } from "esbuild";

const server = await context({});
const servedir = fileURLToPath(new URL("../dist", import.meta.url));
const wanted = process.env.PORT ? { port: Number(process.env.PORT) } : {};
try {
  const { port } = await server.serve({ servedir, host: "127.0.0.1", ...wanted });
  console.log(`\nlayerplan is at http://127.0.0.1:${port}/ (Ctrl+C stops it)`);
} catch (error) {
  console.error(`error: cannot serve the page: ${error.message}; choose another PORT, or none`);
  process.exit(1);
}
