// Answers questions about the page's data: what depends on what, what lies between two items, what matches a search.
import { findReachable } from "./graph.js";

/** @param {Item} item */
export function isModifiedOrAffected(item) {
  return item.status === "modified" || item.status === "affected";
}

/** @param {TaskRun} task */
export function hasTaskFailed(task) {
  return task.status === "error" || task.status === "warn";
}

/**
 * How well an item matches a search, from 0 for the best. Null if it does not match.
 * @param {Item} item
 * @param {string} query In lower case.
 */
function rankMatch(item, query) {
  const name = item.name.toLowerCase();
  if (name === query) return 0;
  if (name.startsWith(query)) return 1;
  if (name.includes(query)) return 2;

  const otherFields = [item.path, item.kind, item.description ?? "", ...item.tags];
  if (otherFields.some((field) => field.toLowerCase().includes(query))) return 3;
  return null;
}

/** The items, with their edges in both directions. */
export class Model {
  /** @type {Map<Item, Item[]>} */
  #dependencies = new Map();

  /** @type {Map<Item, Item[]>} */
  #dependents = new Map();

  /** @param {PageData} data */
  constructor(data) {
    this.data = data;
    this.itemsByName = new Map(data.items.map((item) => [item.name, item]));
    this.#attachFailures();
    this.#indexEdges();
  }

  // These two are arrow functions, so that they can be passed to the graph algorithms.

  /** @param {Item} item */
  getDependencies = (item) => this.#dependencies.get(item) ?? [];

  /** @param {Item} item */
  getDependents = (item) => this.#dependents.get(item) ?? [];

  /**
   * The name of the item that stands for a task of the run: the task itself, or its project.
   * @param {TaskRun} task
   */
  getItemName(task) {
    return this.data.noun === "task" ? task.id : task.project;
  }

  /**
   * The item, followed by its dependencies and its dependents up to a number of edges away.
   * @param {Item} item
   * @param {number} maxDepth
   */
  findRelated(item, maxDepth) {
    const dependencies = findReachable(item, this.getDependencies, maxDepth);
    const dependents = findReachable(item, this.getDependents, maxDepth);
    return [...new Set([...dependencies.keys(), ...dependents.keys()])];
  }

  /**
   * Finds the items on all paths between two items, in whichever direction the paths run, and one shortest path.
   * Both lists are empty if there is no path.
   * @param {Item} first
   * @param {Item} second
   */
  findPaths(first, second) {
    const isFirstAbove = findReachable(first, this.getDependencies).has(second);
    const start = isFirstAbove ? first : second;
    const end = isFirstAbove ? second : first;

    const belowStart = findReachable(start, this.getDependencies);
    const aboveEnd = findReachable(end, this.getDependents);
    const items = [...aboveEnd.keys()].filter((item) => belowStart.has(item));

    const shortestPath = [];
    let step = belowStart.has(end) ? end : null;
    while (step) {
      shortestPath.unshift(step);
      step = belowStart.get(step) ?? null;
    }
    return { items, shortestPath };
  }

  /**
   * The items that match, best first.
   * @param {string} text
   */
  search(text) {
    const query = text.toLowerCase();
    const matches = [];
    for (const item of this.data.items) {
      const rank = rankMatch(item, query);
      if (rank !== null) matches.push({ item, rank });
    }

    matches.sort((a, b) => a.rank - b.rank);
    return matches.map((match) => match.item);
  }

  #attachFailures() {
    const tasks = this.data.run ?? [];
    for (const task of tasks.filter(hasTaskFailed)) {
      const item = this.itemsByName.get(this.getItemName(task) ?? "");
      if (!item) continue;

      item.failures ??= [];
      item.failures.push(task);
    }
  }

  #indexEdges() {
    for (const item of this.data.items) {
      this.#dependents.set(item, []);
    }
    for (const item of this.data.items) {
      // A dependency that is not among the page's items is left out.
      const dependencies = item.dependencies.flatMap((name) => this.itemsByName.get(name) ?? []);
      this.#dependencies.set(item, dependencies);
      for (const dependency of dependencies) {
        this.getDependents(dependency).push(item);
      }
    }
  }
}
