// Opens a page in Chromium, runs the steps that the second argument holds, and prints what they return as JSON.
// It fails if the page throws, opens a dialog or asks the network for anything.
import { execSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const [file, steps] = process.argv.slice(2);
const browser = await chromium.launch({ executablePath: execSync("command -v chromium", { encoding: "utf8" }).trim() });
try {
  const page = await browser.newPage({ viewport: { width: 1440, height: 860 }, offline: true });
  const faults = [];
  page.setDefaultTimeout(30_000);
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("dialog", (dialog) => faults.push(dialog.message()) && dialog.dismiss());
  page.on("request", (request) => request.url().startsWith("http") && faults.push(request.url()));
  await page.goto(pathToFileURL(file).href);

  const node = (name) => page.locator(`.node[data-name=${JSON.stringify(name)}]`);
  const names = (selector = ".node") => page.locator(selector).evaluateAll((all) => all.map((one) => one.dataset.name ?? one.textContent).sort().join(" "));
  const run = (async () => {}).constructor("page", "node", "names", steps);
  const result = await run(page, node, names).catch((error) => faults.push(error.message));
  if (faults.length > 0) throw new Error(faults.join("\n"));
  console.log(JSON.stringify(result ?? null));
} finally {
  await browser.close();
}
