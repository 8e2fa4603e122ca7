// The legend under the drawing. It explains only the signs that are in use.
import { html } from "./dom.js";
import { formatCount } from "./text.js";

/** @type {{state: string, text: string, appliesTo: (item: Item) => boolean}[]} */
const LEGEND_ENTRIES = [
  { state: "modified", text: "✚ modified", appliesTo: (item) => item.status === "modified" },
  { state: "affected", text: "● affected", appliesTo: (item) => item.status === "affected" },
  { state: "failed", text: "✗ failed", appliesTo: (item) => item.failures !== undefined },
  { state: "cycle", text: "↻ cycle", appliesTo: (item) => item.circular.length > 0 },
  { state: "violation", text: "⚠ breaks a rule", appliesTo: (item) => item.violations.length > 0 },
];

/**
 * @param {Item[]} shownItems
 * @param {number} hiddenArrowCount
 */
export function renderLegend(shownItems, hiddenArrowCount) {
  const entries = [{ state: "", text: "→ depends on" }];
  for (const entry of LEGEND_ENTRIES) {
    if (shownItems.some(entry.appliesTo)) entries.push(entry);
  }
  if (hiddenArrowCount > 0) {
    entries.push({ state: "", text: `${formatCount(hiddenArrowCount, "implied edge")} hidden` });
  }
  return entries.map(({ state, text }) => html("li", { class: `is-${state}` }, [text]));
}
