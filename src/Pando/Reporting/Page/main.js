// Reads the data, and joins the controls and keys to the explorer.
import { byId } from "./dom.js";
import { save } from "./drawing.js";
import { Explorer } from "./explorer.js";
import { Model } from "./graph.js";
import { showTimeline } from "./timeline.js";

/** @type {Data} */
const data = JSON.parse(byId("data").textContent ?? "");
const explorer = new Explorer(new Model(data));

document.title = `${data.name} · pando`;
byId("title").textContent = data.name;
byId("implied").checked = data.items.reduce((edges, item) => edges + item.dependencies.length, 0) > 1.5 * data.items.length;
byId("changed").parentElement?.toggleAttribute("hidden", !data.items.some((item) => item.status === "modified" || item.status === "affected"));
if (data.run) showTimeline(byId("timeline"), data.run, (task) => explorer.select(data.noun === "task" ? task.id : task.project));

/** @type {[string, string, () => unknown][]} */
const controls = [
  ["search", "input", () => explorer.search(byId("search").value)],
  ["group", "change", () => explorer.regroup()],
  ["fold", "click", () => explorer.foldAll()],
  ["implied", "change", () => explorer.redraw()],
  ["changed", "change", () => explorer.redraw()],
  ["graph", "click", () => explorer.camera.dragged || explorer.select(null)],
  ["closer", "click", () => explorer.camera.zoom(1.3)],
  ["farther", "click", () => explorer.camera.zoom(1 / 1.3)],
  ["fit", "click", () => explorer.camera.fit()],
  ["svg", "click", () => save(explorer.drawn.root, data.name, false)],
  ["png", "click", () => save(explorer.drawn.root, data.name, true)],
  ["theme", "click", () => {
    const { style } = document.documentElement;
    style.colorScheme = (style.colorScheme || (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light")) === "dark" ? "light" : "dark";
  }],
];
for (const [id, event, act] of controls) byId(id).addEventListener(event, act);

/** @type {Record<string, () => unknown>} */
const keys = {
  "/": () => byId("search").focus(),
  "+": () => explorer.camera.zoom(1.3),
  "=": () => explorer.camera.zoom(1.3),
  "-": () => explorer.camera.zoom(1 / 1.3),
  0: () => explorer.camera.fit(),
  ArrowLeft: () => explorer.step(-1, 0),
  ArrowRight: () => explorer.step(1, 0),
  ArrowUp: () => explorer.step(0, -1),
  ArrowDown: () => explorer.step(0, 1),
  Enter: () => explorer.box && explorer.open(explorer.box),
};
addEventListener("keydown", (event) => {
  const target = /** @type {Element} */ (event.target);
  if (event.key === "Escape" || (event.key === "Enter" && target.id === "search")) {
    if (event.key === "Escape") explorer.back();
    else explorer.select(explorer.matches?.[0]?.name ?? null);
    byId("graph").focus();
  } else if (Object.hasOwn(keys, event.key) && !event.ctrlKey && !event.metaKey && !event.altKey && !target.matches(event.key === "Enter" ? "input, select, button" : "input:not([type=checkbox]), select")) {
    event.preventDefault();
    keys[event.key]();
  }
});
addEventListener("resize", () => explorer.camera.fit());

explorer.regroup();
