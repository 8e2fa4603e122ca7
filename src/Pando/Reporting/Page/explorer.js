// What the reader has chosen, and the drawing that follows from it.
import { Camera } from "./camera.js";
import { button, byId, count, html } from "./dom.js";
import { draw, measure } from "./drawing.js";
import { arrange } from "./layout.js";
import { Panel } from "./panel.js";
import { Groups, compose, groupings } from "./scene.js";

/** With more items than this, the page opens folded, to about a quarter as many boxes. */
const MOST_UNFOLDED = 80;

/** @implements {Actions} */
export class Explorer {
  /** @type {Item | Group | null} */
  selected = null;

  /** A focus or a trace. @type {{items: Item[], words: string, centre?: Item, depth?: number, path?: Item[]} | null} */
  narrowing = null;

  /** @type {Item[] | null} */
  matches = null;

  /** @type {Set<Group>} */
  folded = new Set();

  /** @type {ReturnType<typeof draw>} */
  drawn = draw({ boxes: [], arrows: [], frames: [], hidden: 0 }, "");

  /** @param {import("./graph.js").Model} model */
  constructor(model) {
    this.model = model;
    this.ways = groupings(model.data.items);
    this.camera = new Camera(byId("graph"));
    this.panel = new Panel(byId("panel"), model, this);
    this.groups = this.flat = new Groups(model, () => [], false);
    byId("group").append(...[...this.ways.keys()].map((way) => html("option", { value: way }, [way])));
    byId("group").value = model.data.items.length > MOST_UNFOLDED ? "folder" : "none";
  }

  get box() {
    return [...this.drawn.boxes.keys()].find((box) => (box.group ?? box.members[0]) === this.selected);
  }

  regroup() {
    const way = byId("group").value;
    this.groups = way === "none" ? this.flat : new Groups(this.model, this.ways.get(way) ?? (() => []), true);
    this.folded = this.model.data.items.length > MOST_UNFOLDED ? this.groups.foldedTo(MOST_UNFOLDED / 4) : new Set();
    this.redraw();
  }

  foldAll() {
    this.folded = new Set(this.folded.size > 0 ? [] : this.groups.all);
    this.redraw();
  }

  /** @param {Group} group */
  toggle(group) {
    this.selected = this.folded.delete(group) ? null : group;
    if (this.selected) this.folded.add(group);
    this.redraw();
    const members = new Set(group.members);
    this.camera.revealSome([...this.drawn.boxes.keys()].filter((box) => members.has(box.members[0])));
  }

  /** Brings it into the drawing, whatever hides it. @param {string | null} name */
  select(name) {
    const item = (this.selected = this.model.byName.get(name ?? "") ?? null);
    [this.matches, byId("search").value] = [null, ""];
    if (item && !this.box && this.model.data.items.length > MOST_UNFOLDED) {
      this.focus(item.name, 1);
    } else if (item && !this.box) {
      [this.narrowing, byId("changed").checked] = [null, false];
      for (const group of this.groups.around(item)) this.folded.delete(group);
      this.redraw();
    }
    this.choose(item);
  }

  /** @param {Item | Group | null} thing One that is drawn. */
  choose(thing) {
    this.selected = thing;
    this.highlight();
    if (this.box) this.camera.reveal(this.box);
  }

  /** @param {string} name @param {number} depth */
  focus(name, depth) {
    const centre = this.model.byName.get(name);
    if (!centre) return;
    this.narrowing = { items: this.model.around(centre, depth), centre, depth, words: `${name}, and all ${depth === Infinity ? "that it is joined to" : `within ${count(depth, "edge")}`}` };
    this.redraw();
  }

  /** @param {string} from @param {string} to */
  trace(from, to) {
    const [one, other] = [this.model.byName.get(from), this.model.byName.get(to)];
    if (!one || !other || one === other) return;
    const { items, shortest } = this.model.between(one, other);
    this.narrowing = shortest.length === 0
      ? { items: [one, other], words: `No path joins ${from} and ${to}` }
      : { items, path: shortest, words: `Every path. The shortest: ${shortest.map((item) => item.name).join(" → ")}` };
    this.redraw();
  }

  /** @param {string} text */
  search(text) {
    this.matches = text.trim() === "" ? null : this.model.search(text.trim());
    this.highlight();
  }

  /** Takes back the last sort of choice. */
  back() {
    if (this.matches || !this.narrowing) this.select(null);
    else this.showAll();
  }

  showAll() {
    this.narrowing = null;
    this.redraw();
  }

  redraw() {
    const { items, noun } = this.model.data;
    const shown = this.narrowing?.items ?? items.filter((item) => !byId("changed").checked || item.status === "modified" || item.status === "affected");
    const isFew = shown.length < items.length && (this.narrowing !== null || shown.length <= MOST_UNFOLDED);
    const scene = compose(this.model, shown, isFew ? this.flat : this.groups, this.folded, byId("implied").checked && !this.narrowing);
    measure(scene, noun);
    arrange(scene, byId("stage").clientWidth / Math.max(1, byId("stage").clientHeight));
    this.drawn = draw(scene, noun);
    byId("graph").replaceChildren(this.drawn.root);
    this.listen();

    Object.assign(byId("fold"), { hidden: this.groups.all.length === 0, textContent: this.folded.size > 0 ? "Unfold all" : "Fold all" });
    byId("banner").hidden = !this.narrowing;
    byId("banner").replaceChildren(this.narrowing?.words ?? "", button(["Show all"], () => this.showAll()));
    /** @type {[unknown, string, string][]} */
    const legend = [
      [true, "", "→ depends on"],
      [shown.some((item) => item.status === "modified"), "modified", "✚ modified"],
      [shown.some((item) => item.status === "affected"), "affected", "● affected"],
      [shown.some((item) => item.failures), "failed", "✗ failed"],
      [shown.some((item) => item.circular.length > 0), "cycle", "↻ cycle"],
      [shown.some((item) => item.violations.length > 0), "violation", "⚠ breaks a rule"],
      [scene.hidden, "", `${count(scene.hidden, "implied edge")} hidden`],
    ];
    byId("legend").replaceChildren(...legend.filter(([applies]) => applies).map(([, state, words]) => html("li", { class: `is-${state}` }, [words])));
    this.camera.fit();
    this.highlight();
  }

  listen() {
    for (const [group, frame] of this.drawn.frames) frame.lastChild?.addEventListener("click", () => this.toggle(group));
    for (const [box, element] of this.drawn.boxes) {
      element.addEventListener("dblclick", () => this.open(box));
      element.addEventListener("click", (event) => {
        event.stopPropagation();
        if (this.camera.dragged) return;
        if (event.shiftKey && this.selected && "name" in this.selected && !box.group) return this.trace(this.selected.name, box.label);
        [this.selected, this.matches] = [box.group ?? box.members[0], null];
        this.highlight();
      });
    }
  }

  /** @param {Box} box */
  open(box) {
    if (box.group) this.toggle(box.group);
    else this.focus(box.label, 1);
  }

  /** To the nearest box in a direction, or with none selected to the first. @param {number} right @param {number} down */
  step(right, down) {
    const from = this.box;
    const cost = (/** @type {Box} */ box) => {
      const [ahead, aside] = from ? [(box.x - from.x) * right + (box.y - from.y) * down, (box.x - from.x) * down + (box.y - from.y) * right] : [1e6 + box.y, box.x / 1000];
      return ahead > 1 ? ahead + 2 * Math.abs(aside) : Infinity;
    };
    const next = [...this.drawn.boxes.keys()].filter((box) => cost(box) < Infinity).sort((a, b) => cost(a) - cost(b))[0];
    if (next) this.choose(next.group ?? next.members[0]);
  }

  highlight() {
    const [box, matches, path] = [this.box, new Set(this.matches), this.narrowing?.path];
    const isNear = (/** @type {Arrow} */ { from, to }) => !this.matches
      && (path ? path.some((item, i) => item === from.members[0] && path[i + 1] === to.members[0]) : from === box || to === box);
    const near = new Set([...this.drawn.arrows.keys()].filter(isNear).flatMap((arrow) => [arrow.from, arrow.to]));
    for (const [arrow, element] of this.drawn.arrows) element.classList.toggle("near", isNear(arrow));
    for (const [other, element] of this.drawn.boxes) {
      element.classList.toggle("selected", other === box);
      element.classList.toggle("near", near.has(other));
      element.classList.toggle("match", other.members.some((item) => matches.has(item)));
    }
    this.drawn.root.classList.toggle("narrowed", this.matches !== null || (box !== undefined && !this.narrowing));

    if (this.matches) this.panel.results(this.matches);
    else if (box?.group) this.panel.group(box.group, box.members);
    else if (this.selected && "name" in this.selected) this.panel.item(this.selected, this.narrowing ? undefined : this.groups.around(this.selected).at(-1), this.narrowing?.centre === this.selected ? this.narrowing.depth : undefined);
    else this.panel.overview();
  }
}
