// Shows a run as bars along a time axis. All times are in milliseconds.
import { findCriticalPath } from "./critical-path.js";
import { button, html } from "./dom.js";
import { hasTaskFailed } from "./model.js";
import { formatCount, formatDuration } from "./text.js";

const LANE_HEIGHT = 26;

/** Times are rounded, so a task may follow another in its lane even if they overlap by this much. */
const OVERLAP_TOLERANCE = 1;

/** The axis is divided into at least `min` and fewer than `max` steps. */
const TICK_COUNT = { min: 4, max: 10 };

/** The end of the axis has no tick, since its label would not fit. */
const TICKED_SHARE = 0.95;

/** @type {Record<string, string>} */
const OUTCOME_SIGNS = { failed: "✗", hit: "↺", ran: "✓" };

/**
 * @param {HTMLElement} element
 * @param {TaskRun[]} run
 * @param {(task: TaskRun) => void} onSelect
 */
export function showTimeline(element, run, onSelect) {
  const started = run.filter((task) => task.start !== null);
  started.sort((a, b) => getStartTime(a) - getStartTime(b));
  const runDuration = started.reduce((latest, task) => Math.max(latest, getEndTime(task)), 1);
  const criticalPath = findCriticalPath(started);
  const { lanes, laneCount } = assignLanes(started);

  const bars = started.map((task, index) => {
    const outcome = getOutcome(task);
    const sign = OUTCOME_SIGNS[outcome] ?? "–";
    const criticalClass = criticalPath.includes(task) ? " critical" : "";
    const left = formatPercentage(getStartTime(task), runDuration);
    const width = formatPercentage(task.duration, runDuration);
    return button([`${sign} ${task.id}`], () => onSelect(task), {
      class: `bar ${outcome}${criticalClass}`,
      style: `left: ${left}; width: ${width}; top: ${lanes[index] * LANE_HEIGHT}px`,
      title: `${task.id}: ${outcome}, ${formatDuration(task.duration)}`,
    });
  });

  const ticks = renderTicks(runDuration);
  element.hidden = false;
  element.append(
    html("h3", {}, [summarizeRun(run, started, runDuration)]),
    html("p", { class: "faint", id: "critical" }, [describeCriticalPath(criticalPath)]),
    html("div", { class: "lanes", style: `height: ${laneCount * LANE_HEIGHT}px` }, [...ticks, ...bars]),
  );
}

/** @param {TaskRun} task */
function getStartTime(task) {
  return task.start ?? 0;
}

/** @param {TaskRun} task */
function getEndTime(task) {
  return getStartTime(task) + task.duration;
}

/**
 * The word for how a task ended, which is also the class of its bar.
 * @param {TaskRun} task
 */
function getOutcome(task) {
  if (hasTaskFailed(task)) return "failed";
  if (task.cache === "local" || task.cache === "remote") return "hit";
  if (task.status === "ok") return "ran";
  return task.status;
}

/**
 * Puts each task in the first lane that is free when it starts. `lanes` has the lane of each task, in their order.
 * @param {TaskRun[]} tasks Sorted by their start.
 */
function assignLanes(tasks) {
  /** @type {number[]} */
  const laneEndTimes = [];
  const lanes = [];
  for (const task of tasks) {
    const freeLane = laneEndTimes.findIndex((endTime) => endTime <= getStartTime(task) + OVERLAP_TOLERANCE);
    const lane = freeLane >= 0 ? freeLane : laneEndTimes.length;
    laneEndTimes[lane] = getEndTime(task);
    lanes.push(lane);
  }
  return { lanes, laneCount: laneEndTimes.length };
}

/**
 * @param {number} part
 * @param {number} whole
 */
function formatPercentage(part, whole) {
  return `${(100 * part) / whole}%`;
}

/**
 * A round time between two ticks: 1, 2 or 5 times a power of ten.
 * @param {number} runDuration
 */
function chooseTickInterval(runDuration) {
  const powerOfTen = 10 ** Math.floor(Math.log10(runDuration / TICK_COUNT.min));
  const roundIntervals = [1, 2, 5].map((factor) => powerOfTen * factor);
  const interval = roundIntervals.find((candidate) => runDuration / candidate < TICK_COUNT.max) ?? powerOfTen * 10;
  return Math.max(1, interval);
}

/** @param {number} runDuration */
function renderTicks(runDuration) {
  const interval = chooseTickInterval(runDuration);
  const tickCount = Math.ceil((TICKED_SHARE * runDuration) / interval);
  return Array.from({ length: tickCount }, (_, index) => {
    const time = index * interval;
    const style = `left: ${formatPercentage(time, runDuration)}`;
    return html("div", { class: "tick", style }, [formatDuration(time)]);
  });
}

/**
 * @param {TaskRun[]} run
 * @param {TaskRun[]} started
 * @param {number} runDuration
 */
function summarizeRun(run, started, runDuration) {
  /** @param {string} outcome */
  const countOutcome = (outcome) => started.filter((task) => getOutcome(task) === outcome).length;
  const parts = [
    `${formatCount(run.length, "task")} in ${formatDuration(runDuration)}`,
    `✓ ${countOutcome("ran")} ran`,
    `↺ ${countOutcome("hit")} from the cache`,
    `✗ ${countOutcome("failed")} failed`,
    `${run.length - started.length} never started`,
  ];
  return parts.join(" · ");
}

/** @param {TaskRun[]} path */
function describeCriticalPath(path) {
  const duration = path.reduce((sum, task) => sum + task.duration, 0);
  const ids = path.map((task) => task.id);
  return `Critical path, outlined, ${formatDuration(duration)}: ${ids.join(" → ")}`;
}
