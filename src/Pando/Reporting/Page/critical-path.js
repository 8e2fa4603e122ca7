// Finds the critical path of a run.
import { sortBottomUp } from "./graph.js";

/**
 * Tasks that waited for one another, as a linked list from the last to the first.
 * @typedef {{task: TaskRun, totalDuration: number, previous: Chain | undefined}} Chain
 */

/**
 * The chain of dependencies that took longest, in the order it ran. No number of cores would end the run sooner.
 * @param {TaskRun[]} tasks
 */
export function findCriticalPath(tasks) {
  const tasksById = new Map(tasks.map((task) => [task.id, task]));

  /** @param {TaskRun} task */
  const getDependencies = (task) => task.dependencies.flatMap((id) => tasksById.get(id) ?? []);

  /**
   * The longest chain that ends with each task.
   * @type {Map<TaskRun, Chain>}
   */
  const chains = new Map();
  for (const task of sortBottomUp(tasks, getDependencies)) {
    const previous = findLongestChain(getDependencies(task), chains);
    const totalDuration = task.duration + (previous?.totalDuration ?? 0);
    chains.set(task, { task, totalDuration, previous });
  }

  const path = [];
  for (let chain = findLongestChain(tasks, chains); chain; chain = chain.previous) {
    path.unshift(chain.task);
  }
  return path;
}

/**
 * @param {TaskRun[]} lastTasks
 * @param {Map<TaskRun, Chain>} chains
 */
function findLongestChain(lastTasks, chains) {
  const candidates = lastTasks.flatMap((task) => chains.get(task) ?? []);
  candidates.sort((a, b) => b.totalDuration - a.totalDuration);
  return candidates.at(0);
}
