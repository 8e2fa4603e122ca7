// The choices of the "Group" menu.

/** @type {Grouping} */
export const NO_GROUPING = () => [];

/**
 * A scoped tag is one such as "layer:engine".
 * @param {string} tag
 */
function isScopedTag(tag) {
  return tag.includes(":");
}

/** @type {Grouping} */
function groupByFolder(item) {
  return item.path.split("/").filter((segment) => segment !== ".");
}

/** @type {Grouping} */
function groupByUnscopedTags(item) {
  const tags = item.tags.filter((tag) => !isScopedTag(tag));
  const label = tags.sort().join(", ");
  return label ? [label] : [];
}

/**
 * An item with several tags of the scope is grouped by the first.
 * @param {string} scope
 * @returns {Grouping}
 */
function createScopeGrouping(scope) {
  return (item) => {
    const tag = item.tags.find((candidate) => candidate.startsWith(`${scope}:`));
    return tag ? [tag] : [];
  };
}

/**
 * The groupings that make sense for these items, by their labels in the menu.
 * @param {Item[]} items
 */
export function listGroupings(items) {
  /** @type {Map<string, Grouping>} */
  const groupings = new Map();
  groupings.set("none", NO_GROUPING);
  groupings.set("folder", groupByFolder);

  const tags = items.flatMap((item) => item.tags);
  const scopes = tags.filter(isScopedTag).map((tag) => tag.split(":")[0]);
  for (const scope of new Set(scopes.sort())) {
    groupings.set(`tag ${scope}:`, createScopeGrouping(scope));
  }
  if (!tags.every(isScopedTag)) groupings.set("tag", groupByUnscopedTags);

  const kinds = new Set(items.map((item) => item.kind));
  if (kinds.size > 1) groupings.set("kind", (item) => [item.kind]);
  return groupings;
}
