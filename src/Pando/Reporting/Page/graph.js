// Algorithms on any directed graph. None is recursive, so a long chain cannot overflow the stack.

/**
 * Searches breadth first. Maps each node that it reaches to the node that it came from, and the start to null.
 * @template T
 * @param {T} start
 * @param {(node: T) => T[]} getSuccessors
 * @param {number} maxDepth The most edges to follow from the start.
 */
export function findReachable(start, getSuccessors, maxDepth = Infinity) {
  /** @type {Map<T, T | null>} */
  const predecessors = new Map([[start, null]]);
  let frontier = [start];
  for (let depth = 0; frontier.length > 0 && depth < maxDepth; depth++) {
    const nextFrontier = [];
    for (const node of frontier) {
      for (const successor of getSuccessors(node)) {
        if (predecessors.has(successor)) continue;

        predecessors.set(successor, node);
        nextFrontier.push(successor);
      }
    }
    frontier = nextFrontier;
  }
  return predecessors;
}

/**
 * Puts each node after all its successors. Edges that close a cycle are ignored.
 * @template T
 * @param {T[]} nodes
 * @param {(node: T) => T[]} getSuccessors
 */
export function sortBottomUp(nodes, getSuccessors) {
  const visited = new Set();
  const sorted = [];

  // A node is on the stack twice: first to push its successors, then to be listed once they are done.
  const stack = nodes.map((node) => ({ node, isExpanded: false })).reverse();
  while (stack.length > 0) {
    const { node, isExpanded } = stack[stack.length - 1];
    stack.pop();
    if (isExpanded) {
      sorted.push(node);
    } else if (!visited.has(node)) {
      visited.add(node);
      stack.push({ node, isExpanded: true });
      for (const successor of getSuccessors(node)) {
        stack.push({ node: successor, isExpanded: false });
      }
    }
  }
  return sorted;
}

/**
 * Maps each node to its height: the number of edges on the longest path that starts there.
 * @template T
 * @param {T[]} nodes
 * @param {(node: T) => T[]} getSuccessors
 */
export function computeHeights(nodes, getSuccessors) {
  /** @type {Map<T, number>} */
  const heights = new Map();
  for (const node of sortBottomUp(nodes, getSuccessors)) {
    let height = 0;
    for (const successor of getSuccessors(node)) {
      // A successor has no height yet only if the edge closes a cycle.
      const successorHeight = heights.get(successor);
      if (successorHeight !== undefined) height = Math.max(height, successorHeight + 1);
    }
    heights.set(node, height);
  }
  return heights;
}

/**
 * Returns a test for whether an edge is implied, which means that a longer path joins its ends too.
 * @template T
 * @param {T[]} nodes
 * @param {(node: T) => T[]} getSuccessors
 * @returns {(from: T, to: T) => boolean}
 */
export function createImpliedEdgeTest(nodes, getSuccessors) {
  /**
   * Sets of nodes, with one bit for each: the node itself, all that it reaches, and all that its successors reach.
   * @type {Map<T, {self: bigint, reachable: bigint, indirect: bigint}>}
   */
  const bitSets = new Map();
  for (const node of sortBottomUp(nodes, getSuccessors)) {
    let direct = 0n;
    let indirect = 0n;
    for (const successor of getSuccessors(node)) {
      const successorSets = bitSets.get(successor);
      if (!successorSets) continue;

      direct |= successorSets.self;
      indirect |= successorSets.reachable;
    }

    const self = 1n << BigInt(bitSets.size);
    bitSets.set(node, { self, reachable: direct | indirect, indirect });
  }

  return (from, to) => {
    const indirect = bitSets.get(from)?.indirect ?? 0n;
    const target = bitSets.get(to)?.self ?? 0n;
    return (indirect & target) !== 0n;
  };
}
