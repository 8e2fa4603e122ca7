// Holds what the reader has chosen, and keeps the drawing and the panel in step with it.
/** @import { Model } from "./model.js" */
import { Camera } from "./camera.js";
import { button, byId, html } from "./dom.js";
import { drawScene } from "./drawing.js";
import { Gestures } from "./gestures.js";
import { NO_GROUPING, listGroupings } from "./groupings.js";
import { GroupTree, listEnclosingGroups } from "./groups.js";
import { measureBoxes } from "./labels.js";
import { layOutScene } from "./layout.js";
import { renderLegend } from "./legend.js";
import { isModifiedOrAffected } from "./model.js";
import { findNextBox } from "./navigation.js";
import { Panel } from "./panel.js";
import { composeScene, getSubject } from "./scene.js";
import { formatCount } from "./text.js";

/** With more items than this, the page opens folded, to about a quarter as many boxes. */
const MAX_UNFOLDED_ITEMS = 80;
const FOLDED_BOX_COUNT = MAX_UNFOLDED_ITEMS / 4;

/** @implements {Actions} */
export class Explorer {
  /** @type {Item | Group | null} */
  selected = null;

  /** @type {Subgraph | null} */
  subgraph = null;

  /**
   * The results of the search. Null if there is no search.
   * @type {Item[] | null}
   */
  matches = null;

  /** @type {Set<Group>} */
  folded = new Set();

  drawing = drawScene({ boxes: [], arrows: [], frames: [], hiddenArrowCount: 0 }, "");

  /** @param {Model} model */
  constructor(model) {
    this.model = model;
    this.isLarge = model.data.items.length > MAX_UNFOLDED_ITEMS;
    this.groupings = listGroupings(model.data.items);
    this.flatTree = new GroupTree(model, NO_GROUPING, { splitsLargeGroups: false });
    this.tree = this.flatTree;
    this.camera = new Camera(byId("graph"));
    this.gestures = new Gestures(byId("graph"), this.camera);
    this.panel = new Panel(byId("panel"), model, this);

    const groupMenu = byId("group");
    for (const label of this.groupings.keys()) {
      groupMenu.append(html("option", { value: label }, [label]));
    }
    groupMenu.value = this.isLarge ? "folder" : "none";
  }

  get boxes() {
    return [...this.drawing.boxes.keys()];
  }

  /** Undefined if nothing is selected, or if the selection is not drawn. */
  get selectedBox() {
    return this.boxes.find((box) => getSubject(box) === this.selected);
  }

  /** Null if nothing is selected, or if a group is. */
  get selectedItem() {
    return this.selected && "name" in this.selected ? this.selected : null;
  }

  /** Applies the choice of the "Group" menu. */
  regroup() {
    const grouping = this.groupings.get(byId("group").value) ?? NO_GROUPING;
    if (grouping === NO_GROUPING) {
      this.tree = this.flatTree;
    } else {
      this.tree = new GroupTree(this.model, grouping, { splitsLargeGroups: true });
    }
    this.folded = this.isLarge ? this.tree.chooseFolded(FOLDED_BOX_COUNT) : new Set();
    this.redraw();
  }

  toggleFoldAll() {
    this.folded = this.folded.size > 0 ? new Set() : new Set(this.tree.groups);
    this.redraw();
  }

  /** @param {Group} group */
  toggleFold(group) {
    if (this.folded.has(group)) {
      this.folded.delete(group);
      this.selected = null;
    } else {
      this.folded.add(group);
      this.selected = group;
    }
    this.redraw();

    const members = new Set(group.members);
    this.camera.revealSeveral(this.boxes.filter((box) => members.has(box.members[0])));
  }

  /**
   * Ends the search and selects an item, which is brought into the drawing if it is hidden.
   * @param {string | null} name Null clears the selection.
   */
  selectByName(name) {
    const item = this.model.itemsByName.get(name ?? "") ?? null;
    this.selected = item;
    this.matches = null;
    byId("search").value = "";

    if (item && !this.selectedBox) this.#bringIntoDrawing(item);
    this.#showSelection();
  }

  /**
   * Moves the selection to the nearest box in a direction.
   * @param {Point} heading
   */
  moveSelection(heading) {
    const next = findNextBox(this.boxes, this.selectedBox, heading);
    if (!next) return;

    this.selected = getSubject(next);
    this.#showSelection();
  }

  /**
   * Unfolds a group, or focuses on an item.
   * @param {Box} box
   */
  open(box) {
    if (box.group) {
      this.toggleFold(box.group);
    } else {
      this.focus(box.label, 1);
    }
  }

  /**
   * Shows only an item and what is within a number of edges of it.
   * @param {string} name
   * @param {number} depth
   */
  focus(name, depth) {
    const centre = this.model.itemsByName.get(name);
    if (!centre) return;

    const items = this.model.findRelated(centre, depth);
    const extent = depth === Infinity ? "that it is joined to" : `within ${formatCount(depth, "edge")}`;
    this.subgraph = { items, centre, depth, caption: `${name}, and all ${extent}` };
    this.redraw();
  }

  /**
   * Shows only the paths between two items.
   * @param {string} fromName
   * @param {string} toName
   */
  trace(fromName, toName) {
    const from = this.model.itemsByName.get(fromName);
    const to = this.model.itemsByName.get(toName);
    if (!from || !to || from === to) return;

    const { items, shortestPath } = this.model.findPaths(from, to);
    if (shortestPath.length === 0) {
      this.subgraph = { items: [from, to], caption: `No path joins ${fromName} and ${toName}` };
    } else {
      const names = shortestPath.map((item) => item.name);
      this.subgraph = { items, shortestPath, caption: `Every path. The shortest: ${names.join(" → ")}` };
    }
    this.redraw();
  }

  /** @param {string} text */
  search(text) {
    const query = text.trim();
    this.matches = query === "" ? null : this.model.search(query);
    this.#highlight();
  }

  /** Ends the search if there is one, or else the focus or trace, or else the selection. */
  goBack() {
    if (this.subgraph && !this.matches) {
      this.#showAll();
    } else {
      this.selectByName(null);
    }
  }

  redraw() {
    const { items, noun } = this.model.data;
    const shownItems = this.#listShownItems();

    // A subgraph, or a small set of affected items, is drawn without groups.
    const isFiltered = shownItems.length < items.length;
    const isFlat = isFiltered && (this.subgraph !== null || shownItems.length <= MAX_UNFOLDED_ITEMS);
    const scene = composeScene(this.model, shownItems, {
      tree: isFlat ? this.flatTree : this.tree,
      folded: this.folded,
      hidesImplied: byId("implied").checked && !this.subgraph,
    });

    const stage = byId("stage");
    measureBoxes(scene, noun);
    layOutScene(scene, stage.clientWidth / Math.max(1, stage.clientHeight));
    this.drawing = drawScene(scene, noun);
    byId("graph").replaceChildren(this.drawing.root);
    this.#listenToDrawing();

    this.#updateFoldButton();
    this.#updateBanner();
    byId("legend").replaceChildren(...renderLegend(shownItems, scene.hiddenArrowCount));
    this.camera.fit();
    this.#highlight();
  }

  #showAll() {
    this.subgraph = null;
    this.redraw();
  }

  /** @param {Item} item */
  #bringIntoDrawing(item) {
    if (this.isLarge) {
      this.focus(item.name, 1);
      return;
    }

    byId("changed").checked = false;
    for (const group of listEnclosingGroups(this.tree.getParent(item))) {
      this.folded.delete(group);
    }
    this.#showAll();
  }

  #showSelection() {
    this.#highlight();
    const box = this.selectedBox;
    if (box) this.camera.reveal(box);
  }

  #listShownItems() {
    if (this.subgraph) return this.subgraph.items;

    const { items } = this.model.data;
    return byId("changed").checked ? items.filter(isModifiedOrAffected) : items;
  }

  #updateFoldButton() {
    const foldButton = byId("fold");
    foldButton.hidden = this.tree.groups.length === 0;
    foldButton.textContent = this.folded.size > 0 ? "Unfold all" : "Fold all";
  }

  #updateBanner() {
    const banner = byId("banner");
    const showAllButton = button(["Show all"], () => this.#showAll());
    banner.hidden = !this.subgraph;
    banner.replaceChildren(this.subgraph?.caption ?? "", showAllButton);
  }

  #listenToDrawing() {
    for (const [group, frame] of this.drawing.frames) {
      const label = frame.lastChild;
      label?.addEventListener("click", () => this.toggleFold(group));
    }
    for (const [box, element] of this.drawing.boxes) {
      element.addEventListener("dblclick", () => this.open(box));
      element.addEventListener("click", (event) => this.#onBoxClick(box, event));
    }
  }

  /**
   * @param {Box} box
   * @param {MouseEvent} event
   */
  #onBoxClick(box, event) {
    // A click that reaches the background would clear the selection.
    event.stopPropagation();
    if (this.gestures.wasDrag) return;

    if (event.shiftKey && this.selectedItem && !box.group) {
      this.trace(this.selectedItem.name, box.label);
      return;
    }

    this.selected = getSubject(box);
    this.matches = null;
    this.#highlight();
  }

  /** Marks the selection, its neighbours and the matches in the drawing, and shows their details in the panel. */
  #highlight() {
    const selectedBox = this.selectedBox;
    const neighbours = new Set();
    for (const [arrow, element] of this.drawing.arrows) {
      const isHighlighted = this.#isHighlighted(arrow, selectedBox);
      element.classList.toggle("near", isHighlighted);
      if (isHighlighted) {
        neighbours.add(arrow.from);
        neighbours.add(arrow.to);
      }
    }

    const matches = new Set(this.matches);
    for (const [box, element] of this.drawing.boxes) {
      const hasMatch = box.members.some((item) => matches.has(item));
      element.classList.toggle("selected", box === selectedBox);
      element.classList.toggle("near", neighbours.has(box));
      element.classList.toggle("match", hasMatch);
    }

    const dimsTheRest = this.matches !== null || (selectedBox !== undefined && !this.subgraph);
    this.drawing.root.classList.toggle("narrowed", dimsTheRest);
    this.#updatePanel(selectedBox);
  }

  /**
   * A search highlights no arrow, and a trace its shortest path. Otherwise those of the selected box are highlighted.
   * @param {Arrow} arrow
   * @param {Box | undefined} selectedBox
   */
  #isHighlighted({ from, to }, selectedBox) {
    if (this.matches) return false;

    const path = this.subgraph?.shortestPath;
    if (path) return path.some((item, index) => item === from.members[0] && path[index + 1] === to.members[0]);
    return from === selectedBox || to === selectedBox;
  }

  /** @param {Box | undefined} selectedBox */
  #updatePanel(selectedBox) {
    const item = this.selectedItem;
    if (this.matches) {
      this.panel.showMatches(this.matches);
    } else if (selectedBox?.group) {
      this.panel.showGroup(selectedBox.group, selectedBox.members);
    } else if (item) {
      const foldableGroup = this.subgraph ? null : this.tree.getParent(item);
      const focusDepth = this.subgraph?.centre === item ? this.subgraph.depth : undefined;
      this.panel.showItem(item, foldableGroup, focusDepth);
    } else {
      this.panel.showOverview();
    }
  }
}
