// Walks over the graph. None recurses, so a chain may be of any length.

/**
 * The starts and all that they lead to, each with the one that it was reached from.
 * @template T
 * @param {T[]} starts
 * @param {(node: T) => T[]} next
 * @returns {Map<T, T | null>}
 */
export function reach(starts, next, depth = Infinity) {
  /** @type {Map<T, T | null>} */
  const from = new Map(starts.map((start) => [start, null]));
  for (let ring = starts, steps = 0; ring.length > 0 && steps < depth; steps++) {
    ring = ring.flatMap((node) => next(node).filter((other) => !from.has(other) && from.set(other, node)));
  }
  return from;
}

/**
 * Each node after all that it leads to, but for the edges that close a circle.
 * @template T
 * @param {T[]} nodes
 * @param {(node: T) => T[]} next
 */
export function bottomUp(nodes, next) {
  const seen = new Set();
  /** @type {T[]} */
  const order = [];
  const pending = nodes.map((node) => ({ node, left: false })).reverse();
  for (let step; (step = pending.pop()); ) {
    if (step.left) order.push(step.node);
    else if (!seen.has(step.node)) {
      seen.add(step.node);
      pending.push({ node: step.node, left: true });
      for (const node of next(step.node)) pending.push({ node, left: false });
    }
  }
  return order;
}

/**
 * The length of the longest way down from each node.
 * @template T
 * @param {T[]} nodes
 * @param {(node: T) => T[]} next
 */
export function heights(nodes, next) {
  /** @type {Map<T, number>} */
  const found = new Map();
  for (const node of bottomUp(nodes, next)) found.set(node, next(node).reduce((most, other) => Math.max(most, (found.get(other) ?? -1) + 1), 0));
  return found;
}

/**
 * Tells an edge whose end can be reached by a longer way too.
 * @template T
 * @param {T[]} nodes
 * @param {(node: T) => T[]} next
 * @returns {(from: T, to: T) => boolean}
 */
export function impliedEdges(nodes, next) {
  /** @type {Map<T, {own: bigint, below: bigint, farther: bigint}>} */
  const sets = new Map();
  for (const node of bottomUp(nodes, next)) {
    const known = next(node).flatMap((other) => sets.get(other) ?? []);
    const farther = known.reduce((all, set) => all | set.below, 0n);
    sets.set(node, { own: 1n << BigInt(sets.size), below: known.reduce((all, set) => all | set.own, farther), farther });
  }
  return (from, to) => ((sets.get(from)?.farther ?? 0n) & (sets.get(to)?.own ?? 0n)) !== 0n;
}

/** The items, with their edges in both directions. */
export class Model {
  /** @param {Data} data */
  constructor(data) {
    this.data = data;
    this.byName = new Map(data.items.map((item) => [item.name, item]));
    for (const task of (data.run ?? []).filter((task) => task.status === "error" || task.status === "warn")) {
      const item = this.byName.get((data.noun === "task" ? task.id : task.project) ?? "");
      if (item) (item.failures ??= []).push(task);
    }
    const below = new Map(data.items.map((item) => [item, item.dependencies.flatMap((name) => this.byName.get(name) ?? [])]));
    const above = Map.groupBy(data.items.flatMap((item) => (below.get(item) ?? []).map((to) => ({ item, to }))), (edge) => edge.to);
    this.dependencies = (/** @type {Item} */ item) => below.get(item) ?? [];
    this.dependents = (/** @type {Item} */ item) => (above.get(item) ?? []).map((edge) => edge.item);
  }

  /** @param {Item} item @param {number} depth */
  around(item, depth) {
    return [...new Set([...reach([item], this.dependencies, depth).keys(), ...reach([item], this.dependents, depth).keys()])];
  }

  /**
   * All that lies on some path between two items, whichever way it runs, and one shortest path.
   * @param {Item} one @param {Item} other
   */
  between(one, other) {
    const [from, to] = reach([one], this.dependencies).has(other) ? [one, other] : [other, one];
    const down = reach([from], this.dependencies);
    /** @type {Item[]} */
    const shortest = [];
    for (let step = down.has(to) ? to : null; step; step = down.get(step) ?? null) shortest.unshift(step);
    return { items: [...reach([to], this.dependents).keys()].filter((item) => down.has(item)), shortest };
  }

  /** Names go before tags and paths, and the start of a name before its middle. @param {string} text */
  search(text) {
    const wanted = text.toLowerCase();
    const rank = (/** @type {Item} */ item) => [item.name.toLowerCase() === wanted, item.name.toLowerCase().startsWith(wanted), item.name.toLowerCase().includes(wanted),
      [item.path, item.kind, item.description ?? "", ...item.tags].some((field) => field.toLowerCase().includes(wanted))].indexOf(true);
    return this.data.items.filter((item) => rank(item) >= 0).sort((a, b) => rank(a) - rank(b));
  }
}
