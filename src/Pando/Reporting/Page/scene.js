// Decides what is drawn: the boxes and arrows that are left once some groups are folded.
/** @import { GroupTree } from "./groups.js" */
/** @import { Model } from "./model.js" */
import { createImpliedEdgeTest } from "./graph.js";
import { listEnclosingGroups } from "./groups.js";
import { joinPresent } from "./text.js";

/** @typedef {{item: Item, dependency: Item}} Edge */

/**
 * What a box stands for: its folded group, or else its one item.
 * @param {Box} box
 */
export function getSubject(box) {
  return box.group ?? box.members[0];
}

/**
 * Whether an arrow is in a cycle or breaks a rule.
 * @param {Arrow} arrow
 */
export function isProblemArrow(arrow) {
  return arrow.isCircular || arrow.brokenRules.length > 0;
}

/**
 * The sizes and positions in the result are not set yet.
 * @param {Model} model
 * @param {Item[]} items The items to show.
 * @param {{tree: GroupTree, folded: Set<Group>, hidesImplied: boolean}} options
 * @returns {Scene}
 */
export function composeScene(model, items, { tree, folded, hidesImplied }) {
  const boxes = createBoxes(items, tree, folded);
  const boxesByItem = new Map(boxes.flatMap((box) => box.members.map((item) => [item, box])));
  const allArrows = boxes.flatMap((box) => createOutgoingArrows(box, model, boxesByItem));
  const arrows = hidesImplied ? removeImpliedArrows(boxes, allArrows) : allArrows;
  return { boxes, arrows, frames: [], hiddenArrowCount: allArrows.length - arrows.length };
}

/**
 * Returns a function that lists the boxes that a box points to.
 * @param {Arrow[]} arrows
 * @returns {(box: Box) => Box[]}
 */
export function createTargetLookup(arrows) {
  const arrowsBySource = Map.groupBy(arrows, (arrow) => arrow.from);
  return (box) => {
    const outgoing = arrowsBySource.get(box) ?? [];
    return outgoing.map((arrow) => arrow.to);
  };
}

/**
 * @param {Item[]} items
 * @param {GroupTree} tree
 * @param {Set<Group>} folded
 * @returns {Box[]}
 */
function createBoxes(items, tree, folded) {
  const itemsBySubject = Map.groupBy(items, (item) => {
    const outermostFolded = listEnclosingGroups(tree.getParent(item)).find((group) => folded.has(group));
    return outermostFolded ?? item;
  });

  return [...itemsBySubject].map(([subject, members], index) => {
    const group = "members" in subject ? subject : null;
    return {
      id: `n${index}`,
      members,
      group,
      parent: group ? group.parent : tree.getParent(members[0]),
      label: group ? group.label : members[0].name,
      width: 0,
      height: 0,
      x: 0,
      y: 0,
    };
  });
}

/**
 * All edges between the same two boxes become one arrow.
 * @param {Box} from
 * @param {Model} model
 * @param {Map<Item, Box>} boxesByItem
 */
function createOutgoingArrows(from, model, boxesByItem) {
  const edges = from.members.flatMap((item) => model.getDependencies(item).map((dependency) => ({ item, dependency })));
  const edgesByTarget = Map.groupBy(edges, (edge) => boxesByItem.get(edge.dependency));

  const arrows = [];
  for (const [to, parallelEdges] of edgesByTarget) {
    const isInsideFoldedGroup = to === from && from.group !== null;
    if (to && !isInsideFoldedGroup) arrows.push(createArrow(from, to, parallelEdges));
  }
  return arrows;
}

/**
 * @param {Box} from
 * @param {Box} to
 * @param {Edge[]} edges
 * @returns {Arrow}
 */
function createArrow(from, to, edges) {
  const brokenRules = [...new Set(edges.flatMap(findBrokenRules))];
  const isCircular = edges.some((edge) => edge.item.circular.includes(edge.dependency.name));

  const problems = joinPresent([isCircular && "↻ cycle", describeBrokenRules(brokenRules)], "  ");
  const edgeCount = edges.length > 1 ? `${edges.length}` : "";
  return { from, to, brokenRules, isCircular, label: problems || edgeCount, curves: [] };
}

/** @param {Edge} edge */
function findBrokenRules({ item, dependency }) {
  const violations = item.violations.filter((violation) => violation.edge === dependency.name);
  return violations.map((violation) => violation.rule);
}

/** @param {string[]} rules */
function describeBrokenRules(rules) {
  if (rules.length === 0) return "";
  if (rules.length === 1) return `⚠ ${rules[0]}`;
  return `⚠ ${rules[0]} +${rules.length - 1}`;
}

/**
 * An arrow that shows a problem stays even if it is implied.
 * @param {Box[]} boxes
 * @param {Arrow[]} arrows
 */
function removeImpliedArrows(boxes, arrows) {
  const isImplied = createImpliedEdgeTest(boxes, createTargetLookup(arrows));
  return arrows.filter((arrow) => isProblemArrow(arrow) || !isImplied(arrow.from, arrow.to));
}
