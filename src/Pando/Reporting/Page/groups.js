// Sorts the items into nested groups, which the reader can fold.
/** @import { Model } from "./model.js" */
import { computeHeights } from "./graph.js";

/** A group that directly holds more items than this is split into layers, by the items' heights in the graph. */
const MAX_GROUP_SIZE = 60;
const MAX_LAYERS_PER_GROUP = 12;

/**
 * A group and all that contain it, the outermost first.
 * @param {Group | null} innermost
 */
export function listEnclosingGroups(innermost) {
  const groups = [];
  for (let group = innermost; group; group = group.parent) {
    groups.unshift(group);
  }
  return groups;
}

/** The groups of one grouping. None has only one member, and one that would hold only a subgroup is merged with it. */
export class GroupTree {
  /** @type {Group[]} */
  groups = [];

  /**
   * The innermost group of each item, or null for an item at the top level.
   * @type {Map<Item, Group | null>}
   */
  #parents = new Map();

  /**
   * @param {Model} model
   * @param {Grouping} grouping
   * @param {{splitsLargeGroups: boolean}} options
   */
  constructor(model, grouping, { splitsLargeGroups }) {
    const { items } = model.data;
    const heights = computeHeights(items, model.getDependencies);
    const paths = new Map(items.map((item) => [item, grouping(item)]));

    /**
     * The loop also visits the entries that it appends.
     * @type {{parent: Group | null, members: Item[], depth: number}[]}
     */
    const queue = [{ parent: null, members: items, depth: 0 }];
    for (const { parent, members, depth } of queue) {
      const membersByLabel = Map.groupBy(members, (item) => paths.get(item)?.[depth]);
      const ungrouped = [];
      for (const [label, subset] of membersByLabel) {
        if (label === undefined || subset.length === 1) {
          ungrouped.push(subset);
        } else if (parent !== null && subset.length === members.length) {
          parent.label += `/${label}`;
          queue.push({ parent, members: subset, depth: depth + 1 });
        } else {
          const subgroup = this.#addGroup(label, parent, subset);
          queue.push({ parent: subgroup, members: subset, depth: depth + 1 });
        }
      }

      const directMembers = ungrouped.flat();
      this.#setParent(directMembers, parent);
      if (splitsLargeGroups && directMembers.length > MAX_GROUP_SIZE) {
        this.#splitIntoLayers(directMembers, parent, heights);
      }
    }
  }

  /** @param {Item} item */
  getParent(item) {
    return this.#parents.get(item) ?? null;
  }

  /**
   * Chooses the groups to fold so that about a given number of boxes are left. The largest groups are unfolded first.
   * @param {number} maxBoxes
   */
  chooseFolded(maxBoxes) {
    // One entry for each child, whether that is a group or an item.
    const parents = [...this.groups.map((group) => group.parent), ...this.#parents.values()];
    const entriesByParent = Map.groupBy(parents, (parent) => parent);

    const folded = new Set(this.groups);
    let boxCount = entriesByParent.get(null)?.length ?? 0;
    const largestFirst = this.groups.toSorted((a, b) => b.members.length - a.members.length);
    for (const group of largestFirst) {
      const childCount = entriesByParent.get(group)?.length ?? 1;
      const countIfUnfolded = boxCount - 1 + childCount;
      const isInFoldedGroup = group.parent !== null && folded.has(group.parent);
      if (countIfUnfolded <= maxBoxes && !isInFoldedGroup) {
        folded.delete(group);
        boxCount = countIfUnfolded;
      }
    }
    return folded;
  }

  /**
   * @param {string} label
   * @param {Group | null} parent
   * @param {Item[]} members
   */
  #addGroup(label, parent, members) {
    const group = { id: `g${this.groups.length}`, label, parent, members };
    this.groups.push(group);
    return group;
  }

  /**
   * @param {Item[]} items
   * @param {Group | null} parent
   */
  #setParent(items, parent) {
    for (const item of items) {
      this.#parents.set(item, parent);
    }
  }

  /**
   * @param {Item[]} items
   * @param {Group | null} parent
   * @param {Map<Item, number>} heights
   */
  #splitIntoLayers(items, parent, heights) {
    /** @param {Item} item */
    const getHeight = (item) => heights.get(item) ?? 0;
    const distinctHeights = new Set(items.map(getHeight));
    const span = Math.ceil(distinctHeights.size / MAX_LAYERS_PER_GROUP);

    const itemsByLowestHeight = Map.groupBy(items, (item) => Math.floor(getHeight(item) / span) * span);
    for (const [lowest, members] of itemsByLowestHeight) {
      if (members.length === 1) continue;

      const label = span > 1 ? `layers ${lowest + 1}–${lowest + span}` : `layer ${lowest + 1}`;
      const layer = this.#addGroup(label, parent, members);
      this.#setParent(members, layer);
    }
  }
}
