// Connects the page's buttons, fields and keys to the explorer.
/** @import { Explorer } from "./explorer.js" */
import { byId } from "./dom.js";
import { downloadPng, downloadSvg } from "./download.js";

const ZOOM_STEP = 1.3;

/** @param {Explorer} explorer */
export function connectControls(explorer) {
  const { camera } = explorer;
  const fileName = explorer.model.data.name;

  byId("search").addEventListener("input", () => explorer.search(byId("search").value));
  byId("group").addEventListener("change", () => explorer.regroup());
  byId("fold").addEventListener("click", () => explorer.toggleFoldAll());
  byId("implied").addEventListener("change", () => explorer.redraw());
  byId("changed").addEventListener("change", () => explorer.redraw());
  byId("svg").addEventListener("click", () => downloadSvg(explorer.drawing.root, fileName));
  byId("png").addEventListener("click", () => downloadPng(explorer.drawing.root, fileName));
  byId("theme").addEventListener("click", toggleTheme);

  byId("closer").addEventListener("click", () => camera.zoom(ZOOM_STEP));
  byId("farther").addEventListener("click", () => camera.zoom(1 / ZOOM_STEP));
  byId("fit").addEventListener("click", () => camera.fit());
  byId("graph").addEventListener("click", () => {
    if (!explorer.gestures.wasDrag) explorer.selectByName(null);
  });

  const shortcuts = createShortcuts(explorer);
  window.addEventListener("keydown", (event) => onKeyDown(event, explorer, shortcuts));
  window.addEventListener("resize", () => camera.fit());
}

function toggleTheme() {
  const { style } = document.documentElement;
  const systemScheme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const currentScheme = style.colorScheme || systemScheme;
  style.colorScheme = currentScheme === "dark" ? "light" : "dark";
}

/**
 * @param {Explorer} explorer
 * @returns {Record<string, () => void>}
 */
function createShortcuts(explorer) {
  const { camera } = explorer;
  return {
    "/": () => byId("search").focus(),
    "+": () => camera.zoom(ZOOM_STEP),
    "=": () => camera.zoom(ZOOM_STEP),
    "-": () => camera.zoom(1 / ZOOM_STEP),
    0: () => camera.fit(),
    ArrowLeft: () => explorer.moveSelection({ x: -1, y: 0 }),
    ArrowRight: () => explorer.moveSelection({ x: 1, y: 0 }),
    ArrowUp: () => explorer.moveSelection({ x: 0, y: -1 }),
    ArrowDown: () => explorer.moveSelection({ x: 0, y: 1 }),
    Enter: () => {
      const box = explorer.selectedBox;
      if (box) explorer.open(box);
    },
  };
}

/**
 * @param {KeyboardEvent} event
 * @param {Explorer} explorer
 * @param {Record<string, () => void>} shortcuts
 */
function onKeyDown(event, explorer, shortcuts) {
  const target = /** @type {Element} */ (event.target);
  if (event.key === "Escape") {
    explorer.goBack();
    byId("graph").focus();
    return;
  }

  if (event.key === "Enter" && target.id === "search") {
    const bestMatch = explorer.matches?.[0];
    explorer.selectByName(bestMatch?.name ?? null);
    byId("graph").focus();
    return;
  }

  const hasModifier = event.ctrlKey || event.metaKey || event.altKey;
  if (!Object.hasOwn(shortcuts, event.key) || hasModifier || needsKeyItself(target, event.key)) return;

  event.preventDefault();
  shortcuts[event.key]();
}

/**
 * Text fields and menus use every key. Buttons and checkboxes keep only Enter.
 * @param {Element} element
 * @param {string} key
 */
function needsKeyItself(element, key) {
  if (key === "Enter") return element.matches("input, select, button");
  return element.matches("input:not([type=checkbox]), select");
}
