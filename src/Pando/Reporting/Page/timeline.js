// A run as bars in time.
import { button, count, html, time } from "./dom.js";
import { bottomUp } from "./graph.js";

const LANE = 26;

/** The chain of dependencies that took longest. No number of cores would end the run sooner. @param {Ran[]} tasks */
function criticalPath(tasks) {
  const byId = new Map(tasks.map((task) => [task.id, task]));
  const before = (/** @type {Ran} */ task) => task.dependencies.flatMap((id) => byId.get(id) ?? []);
  /** @type {Map<Ran, {total: number, after?: Ran}>} */
  const chains = new Map();
  const longest = (/** @type {Ran[]} */ some) => some.filter((task) => chains.has(task)).sort((a, b) => (chains.get(b)?.total ?? 0) - (chains.get(a)?.total ?? 0)).at(0);
  for (const task of bottomUp(tasks, before)) {
    const after = longest(before(task));
    chains.set(task, { total: task.duration + (after ? chains.get(after)?.total ?? 0 : 0), after });
  }

  const path = [];
  for (let task = longest(tasks); task; task = chains.get(task)?.after) path.unshift(task);
  return path;
}

/** @param {HTMLElement} element @param {Ran[]} run @param {(task: Ran) => void} chosen */
export function showTimeline(element, run, chosen) {
  const tasks = run.filter((task) => task.start !== null).sort((a, b) => (a.start ?? 0) - (b.start ?? 0));
  const whole = tasks.reduce((last, task) => Math.max(last, (task.start ?? 0) + task.duration), 1);
  const [critical, share] = [criticalPath(tasks), (/** @type {number} */ milliseconds) => `${100 * milliseconds / whole}%`];
  const stateOf = (/** @type {Ran} */ task) => (task.status === "error" || task.status === "warn" ? "failed" : task.cache === "local" || task.cache === "remote" ? "hit" : task.status === "ok" ? "ran" : task.status);

  /** @type {number[]} */
  const freeAt = [];
  const bars = tasks.map((task) => {
    const [start, state] = [task.start ?? 0, stateOf(task)];
    const lane = (freeAt.findIndex((moment) => moment <= start + 1) + 1 || freeAt.length + 1) - 1;
    freeAt[lane] = start + task.duration;
    return button([`${{ failed: "✗", hit: "↺", ran: "✓" }[state] ?? "–"} ${task.id}`], () => chosen(task), {
      class: `bar ${state}${critical.includes(task) ? " critical" : ""}`,
      style: `left: ${share(start)}; width: ${share(task.duration)}; top: ${lane * LANE}px`,
      title: `${task.id}: ${state}, ${time(task.duration)}`,
    });
  });

  const size = 10 ** Math.floor(Math.log10(whole / 4));
  const step = Math.max(1, size * ([1, 2, 5].find((factor) => whole / (size * factor) < 10) ?? 10));
  const ticks = Array.from({ length: Math.ceil(0.95 * whole / step) }, (_, i) => html("div", { class: "tick", style: `left: ${share(i * step)}` }, [time(i * step)]));
  const number = (/** @type {string} */ state) => tasks.filter((task) => stateOf(task) === state).length;
  element.hidden = false;
  element.append(
    html("h3", {}, [`${count(run.length, "task")} in ${time(whole)} · ✓ ${number("ran")} ran · ↺ ${number("hit")} from the cache · ✗ ${number("failed")} failed · ${run.length - tasks.length} never started`]),
    html("p", { class: "faint", id: "critical" }, [`Critical path, outlined, ${time(critical.reduce((sum, task) => sum + task.duration, 0))}: ${critical.map((task) => task.id).join(" → ")}`]),
    html("div", { class: "lanes", style: `height: ${freeAt.length * LANE}px` }, [...ticks, ...bars]));
}
