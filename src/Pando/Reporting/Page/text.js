// Formats the numbers, times and signs that the page shows.

const MILLISECONDS_PER_SECOND = 1000;

/** @type {Record<string, string>} */
export const STATUS_SIGNS = { modified: "✚", affected: "●" };

/**
 * The sign of a modified or affected item. Any other status has an empty one.
 * @param {string | undefined} status
 */
export function getStatusSign(status) {
  return STATUS_SIGNS[status ?? ""] ?? "";
}

/**
 * For example "1 edge" or "1,200 edges".
 * @param {number} count
 * @param {string} noun
 */
export function formatCount(count, noun) {
  const ending = count === 1 ? "" : "s";
  return `${count.toLocaleString("en")} ${noun}${ending}`;
}

/** @param {number} milliseconds */
export function formatDuration(milliseconds) {
  if (milliseconds < MILLISECONDS_PER_SECOND) return `${Math.round(milliseconds)} ms`;

  const seconds = milliseconds / MILLISECONDS_PER_SECOND;
  return `${seconds.toFixed(1)} s`;
}

/**
 * Joins the parts that are neither empty nor false.
 * @param {(string | false | null)[]} parts
 * @param {string} separator
 */
export function joinPresent(parts, separator) {
  return parts.filter(Boolean).join(separator);
}
