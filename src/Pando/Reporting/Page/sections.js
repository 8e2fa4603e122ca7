// The titled lists of the side panel. One with no entries is left out, title and all.
import { button, html } from "./dom.js";

/** The entries beyond this many are behind a button. */
const MAX_LISTED = 12;

/**
 * @template T
 * @param {string} title
 * @param {T[]} entries
 * @param {(entry: T) => Content[]} renderEntry
 */
export function renderListSection(title, entries, renderEntry) {
  if (entries.length === 0) return [];

  /** @param {T} entry */
  const renderRow = (entry) => html("li", {}, renderEntry(entry));
  const list = html("ul", {}, entries.slice(0, MAX_LISTED).map(renderRow));

  const remaining = entries.slice(MAX_LISTED);
  if (remaining.length > 0) {
    const moreRow = html("li");
    const showRemaining = () => moreRow.replaceWith(...remaining.map(renderRow));
    moreRow.append(button([`and ${remaining.length} more…`], showRemaining, { class: "link faint" }));
    list.append(moreRow);
  }
  return [html("h3", {}, [`${title} · ${entries.length}`]), list];
}

/**
 * @param {string} title
 * @param {string[]} texts
 */
export function renderChipSection(title, texts) {
  if (texts.length === 0) return [];

  const chips = texts.map((text) => html("span", { class: "chip" }, [text]));
  return [html("h3", {}, [title]), html("div", { class: "row" }, chips)];
}
