// What the side panel says: of the whole, of a search, of a group, or of one item.
import { SIGNS, button, byId, count, html } from "./dom.js";
import { reach } from "./graph.js";

const MOST_LISTED = 12;
const KEYS = [["/", "Search"], ["← ↑ ↓ →", "Move between boxes"], ["Enter", "Focus, or unfold"], ["Shift-click", "Trace the paths to it"], ["+  −  0", "Zoom, and fit"], ["Esc", "Go back"]];

/** @template T @param {string} title @param {T[]} things @param {(thing: T) => import("./dom.js").Content[]} show */
function section(title, things, show) {
  const rows = (/** @type {T[]} */ some) => some.map((thing) => html("li", {}, show(thing)));
  const more = html("li", {}, [button([`and ${things.length - MOST_LISTED} more…`], () => more.replaceWith(...rows(things.slice(MOST_LISTED))), { class: "link faint" })]);
  return things.length === 0 ? [] : [html("h3", {}, [`${title} · ${things.length}`]), html("ul", {}, [...rows(things.slice(0, MOST_LISTED)), things.length > MOST_LISTED && more])];
}

/** @param {string} title @param {string[]} texts */
const chips = (title, texts) => (texts.length === 0 ? [] : [html("h3", {}, [title]), html("div", { class: "row" }, texts.map((text) => html("span", { class: "chip" }, [text])))]);

export class Panel {
  /** @param {HTMLElement} element @param {import("./graph.js").Model} model @param {Actions} actions */
  constructor(element, model, actions) {
    this.element = element;
    this.model = model;
    this.actions = actions;
  }

  /** @param {import("./dom.js").Content[]} contents */
  show(contents) {
    // The keys must go on working once the control that had them is gone.
    if (this.element.contains(document.activeElement)) byId("graph").focus();
    this.element.replaceChildren(html("div", {}, contents));
  }

  /** @param {Item} item */
  link = (item) => [button([item.name, html("span", { class: `is-${item.status}` }, [` ${SIGNS[item.status ?? ""] ?? ""}`])], () => this.actions.select(item.name), { class: "link" })];

  overview() {
    const { items, noun, range } = this.model.data;
    const edges = items.reduce((sum, item) => sum + this.model.dependencies(item).length, 0);
    const changed = items.some((item) => item.status === "modified" || item.status === "affected");
    this.show([
      html("h2", {}, [count(items.length, noun)]),
      html("p", { class: "faint" }, [[count(edges, "edge"), ...[...Map.groupBy(items, (item) => item.kind)].map(([kind, same]) => `${same.length.toLocaleString("en")} ${kind}`)].join(" · ")]),
      range !== null && html("p", { class: "faint" }, [`${changed ? "Changes" : "Nothing is affected"} from ${range}`]),
      items.length === 0 && html("p", {}, [`There is nothing to draw: no ${noun} was found, or none was selected.`]),
      ...section("Failed", items.filter((item) => item.failures), this.link),
      ...section("Modified", items.filter((item) => item.status === "modified"), this.link),
      ...section("In a cycle", items.filter((item) => item.circular.length > 0), this.link),
      ...section("Break a rule", items.filter((item) => item.violations.length > 0), this.link),
      ...section("Affected", items.filter((item) => item.status === "affected"), this.link),
      html("h3", {}, ["Keys"]),
      html("ul", { class: "faint" }, KEYS.map(([key, effect]) => html("li", {}, [html("kbd", {}, [key]), " ", effect]))),
    ]);
  }

  /** @param {Item[]} found */
  results(found) {
    this.show(found.length === 0 ? [html("p", { class: "faint" }, ["Nothing matches."])] : section("Matches", found, this.link));
  }

  /** @param {Group} group @param {Item[]} members */
  group(group, members) {
    this.show([html("h2", {}, [group.label]), html("div", { class: "row" }, [button(["Unfold"], () => this.actions.toggle(group))]), ...section("Members", members, this.link)]);
  }

  /** @param {Item} item @param {Group | undefined} home @param {number | undefined} depth The depth to which it is in focus. */
  item(item, home, depth) {
    const dependencies = this.model.dependencies(item);
    const causes = new Set([...reach([item], this.model.dependencies).keys()].flatMap((other) => other.files ?? []));
    const through = dependencies.filter((other) => SIGNS[other.status ?? ""]);
    this.show([
      html("h2", {}, [item.name]),
      html("p", { class: "path" }, [`${item.kind} · ${item.path}`]),
      item.description && html("p", {}, [item.description]),
      SIGNS[item.status ?? ""] && html("p", { class: `is-${item.status}` }, [`${SIGNS[item.status ?? ""]} ${item.status}${through.length > 0 && item.status === "affected" ? `, through ${through.map((other) => other.name).join(", ")}` : ""}`]),
      html("div", { class: "row" }, [
        html("span", { class: "faint" }, ["Focus"]),
        ...[1, 2, 3, Infinity].map((steps) => button([steps === Infinity ? "All" : `${steps}`], () => this.actions.focus(item.name, steps), { "aria-pressed": `${steps === depth}`, title: "How many edges away" })),
        home && button([`Fold ${home.label}`], () => this.actions.toggle(home)),
      ]),
      html("div", { class: "row" }, this.tracer(item)),
      ...section("Changed files", SIGNS[item.status ?? ""] ? [...causes] : [], (file) => [html("span", { class: "path" }, [file])]),
      ...section("Cycles", item.circular, (name) => [html("span", { class: "is-cycle" }, ["↻ "]), `${name} leads back to it`]),
      ...section("Violations", item.violations, (one) => [html("span", { class: "is-violation" }, [`⚠ ${one.rule} `]), one.message]),
      ...section("Failed", item.failures ?? [], (task) => [html("span", { class: "is-failed" }, [`✗ ${task.id}`]), task.output && html("pre", {}, [task.output])]),
      ...chips("Tags", item.tags),
      ...chips("Tasks", item.tasks),
      ...section("Dependencies", dependencies, this.link),
      ...section("Dependents", this.model.dependents(item), this.link),
      ...section("Packages", item.packages, (one) => [one.name, html("span", { class: "faint" }, [` ${one.version ?? ""}`])]),
    ]);
  }

  /** @param {Item} item */
  tracer(item) {
    const input = /** @type {HTMLInputElement} */ (html("input", { id: "trace", list: "related", placeholder: "Trace the paths to…", "aria-label": "Trace the paths to", autocomplete: "off" }));
    const remark = html("span", { class: "faint" });
    input.addEventListener("change", () => {
      const other = input.value.trim() ? this.model.search(input.value.trim()).find((found) => found !== item) : null;
      remark.textContent = other === undefined ? "Nothing else matches." : "";
      if (other) this.actions.trace(item.name, other.name);
    });
    return [input, remark, html("datalist", { id: "related" }, this.model.around(item, Infinity).slice(1, 500).map((other) => html("option", { value: other.name })))];
  }
}
