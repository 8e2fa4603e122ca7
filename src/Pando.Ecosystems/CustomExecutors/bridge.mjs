// Runs the JavaScript executor whose path is the first argument. One that exports a function is called with
// the request; any other has done its work by being imported, and may have read the request itself.
import { text } from "node:stream/consumers";
import { pathToFileURL } from "node:url";

const exported = (await import(pathToFileURL(process.argv[1]).href)).default;
const executor = exported?.default ?? exported;
if (typeof executor === "function") {
  const request = JSON.parse(await text(process.stdin));
  const log = (message) => console.log(message);
  const logger = { log, info: log, warn: log, error: log, debug: () => {} };
  const project = { ...request.project, root: process.env.PANDO_PROJECT_ROOT };
  try {
    const result = await executor({ ...request, project, target: request.task, logger }, request.options);
    if (Number.isInteger(result) && result !== 0) process.exitCode = result % 256 || 1;
  } catch (error) {
    console.error(error);
    process.exitCode = 1;
  }
}
