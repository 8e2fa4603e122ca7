// The side panel. It shows an overview, the results of a search, a folded group or one item.
/** @import { Model } from "./model.js" */
import { button, byId, html } from "./dom.js";
import { findReachable } from "./graph.js";
import { isModifiedOrAffected } from "./model.js";
import { renderChipSection, renderListSection } from "./sections.js";
import { formatCount, getStatusSign } from "./text.js";

const KEY_HELP = [
  { keys: "/", effect: "Search" },
  { keys: "← ↑ ↓ →", effect: "Move between boxes" },
  { keys: "Enter", effect: "Focus, or unfold" },
  { keys: "Shift-click", effect: "Trace the paths to it" },
  { keys: "+  −  0", effect: "Zoom, and fit" },
  { keys: "Esc", effect: "Go back" },
];
const FOCUS_DEPTHS = [1, 2, 3, Infinity];
const MAX_TRACE_SUGGESTIONS = 499;

function renderKeyHelp() {
  const rows = KEY_HELP.map(({ keys, effect }) => html("li", {}, [html("kbd", {}, [keys]), " ", effect]));
  return [html("h3", {}, ["Keys"]), html("ul", { class: "faint" }, rows)];
}

/** @param {string} file */
function renderChangedFile(file) {
  return [html("span", { class: "path" }, [file])];
}

/** @param {string} dependencyName */
function renderCycle(dependencyName) {
  return [html("span", { class: "is-cycle" }, ["↻ "]), `${dependencyName} leads back to it`];
}

/** @param {Violation} violation */
function renderViolation(violation) {
  return [html("span", { class: "is-violation" }, [`⚠ ${violation.rule} `]), violation.message];
}

/** @param {TaskRun} task */
function renderFailure(task) {
  return [html("span", { class: "is-failed" }, [`✗ ${task.id}`]), task.output && html("pre", {}, [task.output])];
}

/** @param {Package} externalPackage */
function renderPackage({ name, version }) {
  return [name, html("span", { class: "faint" }, [` ${version ?? ""}`])];
}

/** Each `show` method replaces all that the panel holds. */
export class Panel {
  /**
   * @param {HTMLElement} element
   * @param {Model} model
   * @param {Actions} actions
   */
  constructor(element, model, actions) {
    this.element = element;
    this.model = model;
    this.actions = actions;
  }

  showOverview() {
    const { items, noun, range } = this.model.data;
    const changeSummary = items.some(isModifiedOrAffected) ? "Changes" : "Nothing is affected";
    const failed = items.filter((item) => item.failures);
    const modified = items.filter((item) => item.status === "modified");
    const inCycle = items.filter((item) => item.circular.length > 0);
    const breakingRules = items.filter((item) => item.violations.length > 0);
    const affected = items.filter((item) => item.status === "affected");

    this.#show([
      html("h2", {}, [formatCount(items.length, noun)]),
      html("p", { class: "faint" }, [this.#summarizeGraph()]),
      range !== null && html("p", { class: "faint" }, [`${changeSummary} from ${range}`]),
      items.length === 0 && html("p", {}, [`There is nothing to draw: no ${noun} was found, or none was selected.`]),
      ...this.#renderLinks("Failed", failed),
      ...this.#renderLinks("Modified", modified),
      ...this.#renderLinks("In a cycle", inCycle),
      ...this.#renderLinks("Break a rule", breakingRules),
      ...this.#renderLinks("Affected", affected),
      ...renderKeyHelp(),
    ]);
  }

  /** @param {Item[]} matches */
  showMatches(matches) {
    if (matches.length === 0) {
      this.#show([html("p", { class: "faint" }, ["Nothing matches."])]);
    } else {
      this.#show(this.#renderLinks("Matches", matches));
    }
  }

  /**
   * @param {Group} group
   * @param {Item[]} members Those of its members that are shown.
   */
  showGroup(group, members) {
    const unfoldButton = button(["Unfold"], () => this.actions.toggleFold(group));
    this.#show([
      html("h2", {}, [group.label]),
      html("div", { class: "row" }, [unfoldButton]),
      ...this.#renderLinks("Members", members),
    ]);
  }

  /**
   * @param {Item} item
   * @param {Group | null} foldableGroup The group around it, if the panel is to offer to fold that.
   * @param {number | undefined} focusDepth The depth of the focus, if this item is in focus.
   */
  showItem(item, foldableGroup, focusDepth) {
    this.#show([
      html("h2", {}, [item.name]),
      html("p", { class: "path" }, [`${item.kind} · ${item.path}`]),
      item.description && html("p", {}, [item.description]),
      isModifiedOrAffected(item) && this.#renderStatus(item),
      this.#renderFocusControls(item, foldableGroup, focusDepth),
      this.#renderTraceControls(item),
      ...renderListSection("Changed files", this.#findChangedFiles(item), renderChangedFile),
      ...renderListSection("Cycles", item.circular, renderCycle),
      ...renderListSection("Violations", item.violations, renderViolation),
      ...renderListSection("Failed", item.failures ?? [], renderFailure),
      ...renderChipSection("Tags", item.tags),
      ...renderChipSection("Tasks", item.tasks),
      ...this.#renderLinks("Dependencies", this.model.getDependencies(item)),
      ...this.#renderLinks("Dependents", this.model.getDependents(item)),
      ...renderListSection("Packages", item.packages, renderPackage),
    ]);
  }

  /** @param {Content[]} contents */
  #show(contents) {
    // The control that has the keyboard focus is about to be removed, and the keys must go on working.
    if (this.element.contains(document.activeElement)) byId("graph").focus();
    this.element.replaceChildren(html("div", {}, contents));
  }

  /** For example "40 edges · 12 dotnet · 5 node". */
  #summarizeGraph() {
    const { items } = this.model.data;
    const edgeCount = items.reduce((sum, item) => sum + this.model.getDependencies(item).length, 0);
    const parts = [formatCount(edgeCount, "edge")];
    for (const [kind, itemsOfKind] of Map.groupBy(items, (item) => item.kind)) {
      parts.push(`${itemsOfKind.length.toLocaleString("en")} ${kind}`);
    }
    return parts.join(" · ");
  }

  /**
   * The changed files of an item and of all that it depends on.
   * @param {Item} item
   */
  #findChangedFiles(item) {
    if (!isModifiedOrAffected(item)) return [];

    const reachable = [...findReachable(item, this.model.getDependencies).keys()];
    return [...new Set(reachable.flatMap((other) => other.files ?? []))];
  }

  /**
   * @param {string} title
   * @param {Item[]} items
   */
  #renderLinks(title, items) {
    return renderListSection(title, items, (item) => {
      const sign = html("span", { class: `is-${item.status}` }, [` ${getStatusSign(item.status)}`]);
      return [button([item.name, sign], () => this.actions.selectByName(item.name), { class: "link" })];
    });
  }

  /** @param {Item} item */
  #renderStatus(item) {
    let text = `${getStatusSign(item.status)} ${item.status}`;
    const causes = this.model.getDependencies(item).filter(isModifiedOrAffected);
    if (item.status === "affected" && causes.length > 0) {
      const names = causes.map((dependency) => dependency.name);
      text += `, through ${names.join(", ")}`;
    }
    return html("p", { class: `is-${item.status}` }, [text]);
  }

  /**
   * @param {Item} item
   * @param {Group | null} foldableGroup
   * @param {number | undefined} focusDepth
   */
  #renderFocusControls(item, foldableGroup, focusDepth) {
    const depthButtons = FOCUS_DEPTHS.map((depth) => {
      const label = depth === Infinity ? "All" : `${depth}`;
      const attributes = { "aria-pressed": `${depth === focusDepth}`, title: "How many edges away" };
      return button([label], () => this.actions.focus(item.name, depth), attributes);
    });
    return html("div", { class: "row" }, [
      html("span", { class: "faint" }, ["Focus"]),
      ...depthButtons,
      foldableGroup && button([`Fold ${foldableGroup.label}`], () => this.actions.toggleFold(foldableGroup)),
    ]);
  }

  /** @param {Item} item */
  #renderTraceControls(item) {
    const attributes = {
      id: "trace",
      list: "related",
      placeholder: "Trace the paths to…",
      "aria-label": "Trace the paths to",
      autocomplete: "off",
    };
    const input = /** @type {HTMLInputElement} */ (html("input", attributes));
    const remark = html("span", { class: "faint" });
    input.addEventListener("change", () => {
      remark.textContent = "";
      const query = input.value.trim();
      if (query === "") return;

      const target = this.model.search(query).find((match) => match !== item);
      if (target) {
        this.actions.trace(item.name, target.name);
      } else {
        remark.textContent = "Nothing else matches.";
      }
    });

    const related = this.model.findRelated(item, Infinity).filter((other) => other !== item);
    const options = related.slice(0, MAX_TRACE_SUGGESTIONS).map((other) => html("option", { value: other.name }));
    return html("div", { class: "row" }, [input, remark, html("datalist", { id: "related" }, options)]);
  }
}
