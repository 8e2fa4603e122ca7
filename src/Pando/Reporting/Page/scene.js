// Decides what is drawn: which groups there are, and the boxes and arrows that are left once some are folded.
import { heights, impliedEdges } from "./graph.js";

/** A group of more than this is split by how far its members stand above the bottom. */
const LARGEST_GROUP = 60;

/** The ways to group some items, by their labels. @param {Item[]} items @returns {Map<string, (item: Item) => string[]>} */
export function groupings(items) {
  const tags = items.flatMap((item) => item.tags);
  /** @type {Map<string, (item: Item) => string[]>} */
  const ways = new Map([["none", () => []], ["folder", (/** @type {Item} */ item) => item.path.split("/").filter((part) => part !== ".")]]);
  for (const scope of new Set(tags.filter((tag) => tag.includes(":")).map((tag) => tag.split(":")[0]).sort())) {
    ways.set(`tag ${scope}:`, (item) => item.tags.filter((tag) => tag.startsWith(`${scope}:`)).slice(0, 1));
  }
  if (tags.some((tag) => !tag.includes(":"))) ways.set("tag", (item) => [item.tags.filter((tag) => !tag.includes(":")).sort().join(", ")].filter(Boolean));
  if (new Set(items.map((item) => item.kind)).size > 1) ways.set("kind", (item) => [item.kind]);
  return ways;
}

/** A tree of groups. One with a single member is left out, and one with a single way on is joined to the next. */
export class Groups {
  /** @param {import("./graph.js").Model} model @param {(item: Item) => string[]} pathOf @param {boolean} splitsLarge */
  constructor(model, pathOf, splitsLarge) {
    /** @type {Group[]} */
    this.all = [];
    /** @type {Map<Item, Group | null>} */
    this.home = new Map();
    const [items, height] = [model.data.items, heights(model.data.items, model.dependencies)];
    const paths = new Map(items.map((item) => [item, pathOf(item)]));
    /** @type {{parent: Group | null, members: Item[], depth: number}[]} */
    const pending = [{ parent: null, members: items, depth: 0 }];
    for (const { parent, members, depth } of pending) {
      const parts = Map.groupBy(members, (item) => paths.get(item)?.[depth]);
      for (const [part, inside] of parts) {
        if (part === undefined || inside.length === 1) continue;
        const joins = parent !== null && inside.length === members.length;
        if (joins) parent.label += `/${part}`;
        pending.push({ parent: joins ? parent : this.add(part, parent, inside), members: inside, depth: depth + 1 });
      }

      const own = [...parts].flatMap(([part, inside]) => (part === undefined || inside.length === 1 ? inside : []));
      for (const item of own) this.home.set(item, parent);
      const levels = splitsLarge && own.length > LARGEST_GROUP ? Map.groupBy(own, (item) => height.get(item) ?? 0) : new Map();
      const step = Math.ceil(levels.size / 12);
      for (const [level, inside] of step === 0 ? [] : Map.groupBy(own, (item) => Math.floor((height.get(item) ?? 0) / step) * step)) {
        const layer = inside.length > 1 ? this.add(step > 1 ? `layers ${level + 1}–${level + step}` : `layer ${level + 1}`, parent, inside) : parent;
        for (const item of inside) this.home.set(item, layer);
      }
    }
  }

  /** @param {string} label @param {Group | null} parent @param {Item[]} members */
  add(label, parent, members) {
    const group = { id: `g${this.all.length}`, label, parent, members };
    this.all.push(group);
    return group;
  }

  /** The groups around an item, the outermost first. @param {Item} item */
  around(item) {
    const groups = [];
    for (let group = this.home.get(item); group; group = group.parent) groups.unshift(group);
    return groups;
  }

  /** Those to fold so that about so many boxes are left. The largest are opened first. @param {number} room */
  foldedTo(room) {
    const inside = Map.groupBy([...this.all.map((group) => group.parent), ...this.home.values()], (group) => group);
    const folded = new Set(this.all);
    let boxes = inside.get(null)?.length ?? 0;
    for (const group of this.all.toSorted((a, b) => b.members.length - a.members.length)) {
      const more = (inside.get(group)?.length ?? 1) - 1;
      if (boxes + more <= room && !(group.parent && folded.has(group.parent))) {
        folded.delete(group);
        boxes += more;
      }
    }
    return folded;
  }
}

/**
 * @param {import("./graph.js").Model} model
 * @param {Item[]} shown
 * @param {Groups} groups
 * @param {Set<Group>} folded
 * @param {boolean} hidesImplied
 * @returns {Scene}
 */
export function compose(model, shown, groups, folded, hidesImplied) {
  const boxes = [...Map.groupBy(shown, (item) => groups.around(item).find((group) => folded.has(group)) ?? item)].map(([key, members], index) => {
    const group = "members" in key ? key : null;
    return { id: `n${index}`, members, group, parent: group ? group.parent : groups.home.get(members[0]) ?? null, label: group?.label ?? members[0].name, width: 0, height: 0, x: 0, y: 0 };
  });
  const boxOf = new Map(boxes.flatMap((box) => box.members.map((item) => [item, box])));

  const leaving = new Map(boxes.map((from) => {
    const edges = from.members.flatMap((item) => model.dependencies(item).map((other) => ({ item, other })));
    return [from, [...Map.groupBy(edges, (edge) => boxOf.get(edge.other))].flatMap(([to, same]) => (to && !(to === from && from.group) ? [arrow(from, to, same)] : []))];
  }));

  const isImplied = hidesImplied ? impliedEdges(boxes, (box) => (leaving.get(box) ?? []).map((one) => one.to)) : () => false;
  const all = [...leaving.values()].flat();
  const arrows = all.filter((one) => one.circular || one.rules.length > 0 || !isImplied(one.from, one.to));
  return { boxes, arrows, frames: [], hidden: all.length - arrows.length };
}

/** @param {Box} from @param {Box} to @param {{item: Item, other: Item}[]} edges @returns {Arrow} */
function arrow(from, to, edges) {
  const rules = [...new Set(edges.flatMap(({ item, other }) => item.violations.filter((one) => one.edge === other.name).map((one) => one.rule)))];
  const circular = edges.some(({ item, other }) => item.circular.includes(other.name));
  const label = [circular ? "↻ cycle" : "", rules.length > 0 ? `⚠ ${rules[0]}${rules.length > 1 ? ` +${rules.length - 1}` : ""}` : ""].filter(Boolean).join("  ");
  return { from, to, count: edges.length, rules, circular, label: label || (edges.length > 1 ? `${edges.length}` : ""), curves: [] };
}
