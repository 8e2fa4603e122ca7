// Wine cannot create a junction, and npm and pnpm need them. Loaded into Node, this makes a Unix link in its place,
// which Wine shows as a link to a folder.
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { syncBuiltinESMExports } = require("node:module");

function toUnixPath(file) {
  const drive = file.slice(0, 2).toLowerCase();
  return `${process.env.WINEPREFIX}/dosdevices/${drive}${file.slice(2).replaceAll("\\", "/")}`;
}

function createLink(target, file) {
  const link = path.resolve(file);
  const fullTarget = path.resolve(path.dirname(link), target);
  const listsLink = () => fs.readdirSync(path.dirname(link)).includes(path.basename(link));
  if (listsLink()) {
    throw Object.assign(new Error(`${link} exists`), { code: "EEXIST" });
  }

  // Wine starts a Unix program, but cannot wait for it. A link to a folder that is missing is not listed.
  fs.mkdirSync(fullTarget, { recursive: true });
  spawnSync("start.exe", ["/unix", "/bin/ln", "-s", toUnixPath(fullTarget), toUnixPath(link)], { stdio: "ignore" });
  const deadline = Date.now() + 30_000;
  while (!listsLink()) {
    if (Date.now() > deadline) {
      throw new Error(`${link} was not created`);
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
  }
}

fs.symlinkSync = createLink;
fs.promises.symlink = async (target, file) => createLink(target, file);
fs.symlink = (target, file, ...rest) => {
  const callback = rest.at(-1);
  fs.promises.symlink(target, file).then(() => callback(null), callback);
};
syncBuiltinESMExports();
