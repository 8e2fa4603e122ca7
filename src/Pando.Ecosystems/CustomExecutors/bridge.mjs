// Runs the JavaScript executor whose path is the first argument. One that exports a function is called with
// the request. Any other does its work when it is imported, and may read the request itself.
import { text } from "node:stream/consumers";
import { pathToFileURL } from "node:url";

const EXIT_CODE_COUNT = 256;

function createContext(request) {
  const log = (message) => console.log(message);
  const logger = { log, info: log, warn: log, error: log, debug: () => {} };
  const project = { ...request.project, root: process.env.PANDO_PROJECT_ROOT };
  return { ...request, project, target: request.task, logger };
}

// An exit code is one byte, and a failure such as 256 must not wrap around to success.
function toExitCode(failure) {
  const code = failure % EXIT_CODE_COUNT;
  return code === 0 ? 1 : code;
}

const executorUrl = pathToFileURL(process.argv[1]).href;
const executorModule = await import(executorUrl);

// A module that was compiled to CommonJS has its default export one level deeper.
const executor = executorModule.default?.default ?? executorModule.default;
if (typeof executor === "function") {
  const request = JSON.parse(await text(process.stdin));
  const context = createContext(request);
  try {
    const result = await executor(context, request.options);
    const isFailure = Number.isInteger(result) && result !== 0;
    if (isFailure) process.exitCode = toExitCode(result);
  } catch (error) {
    console.error(error);
    process.exitCode = 1;
  }
}
