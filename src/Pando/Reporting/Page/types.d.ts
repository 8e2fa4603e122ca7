// The types that the page's modules share.

// The data that GraphPage.cs writes into the page.

interface PageData {
  /** The workspace's name. */
  name: string;
  /** What the items are. */
  noun: "project" | "task";
  /** Describes the changes that the statuses refer to. Null if the items have no status. */
  range: string | null;
  items: Item[];
  run: TaskRun[] | null;
}

/** A project, or a task if the page shows a graph of tasks. */
interface Item {
  name: string;
  kind: string;
  path: string;
  description: string | null;
  tags: string[];
  /** The names of the items that it depends on. */
  dependencies: string[];
  packages: Package[];
  tasks: string[];
  status?: "modified" | "affected" | "unaffected";
  /** The changed files, or other reasons, that make it modified. */
  files?: string[];
  violations: Violation[];
  /** The dependencies that are in a cycle with it. */
  circular: string[];
  /** Its tasks that failed in the run, if any did. `Model` adds this. */
  failures?: TaskRun[];
}

/** A dependency from outside the workspace. */
interface Package {
  name: string;
  version: string | null;
}

interface Violation {
  rule: string;
  message: string;
  /** The name of the direct dependency that breaks the rule, if that is the cause. */
  edge: string | null;
}

/** One task of a past run. Its times are in milliseconds. */
interface TaskRun {
  id: string;
  project: string | null;
  status: string;
  cache: string;
  /** Null if it never started. */
  start: number | null;
  duration: number;
  /** The ids of the tasks that it waited for. */
  dependencies: string[];
  output: string;
}

// What the reader chooses.

/** Gives the labels of the groups that an item belongs in, the outermost first. */
type Grouping = (item: Item) => string[];

interface Group {
  id: string;
  label: string;
  parent: Group | null;
  /** Its items, with those of its subgroups. */
  members: Item[];
}

/** The part of the graph that a focus or a trace shows. */
interface Subgraph {
  items: Item[];
  /** The text of the banner. */
  caption: string;
  /** The item in focus. */
  centre?: Item;
  /** How many edges the focus reaches. */
  depth?: number;
  /** The shortest path of a trace. */
  shortestPath?: Item[];
}

/** What the panel can ask of the page. */
interface Actions {
  selectByName(name: string | null): void;
  focus(name: string, depth: number): void;
  trace(fromName: string, toName: string): void;
  toggleFold(group: Group): void;
}

// What is drawn.

interface Point {
  x: number;
  y: number;
}

interface Size {
  width: number;
  height: number;
}

interface Scene {
  boxes: Box[];
  arrows: Arrow[];
  frames: Frame[];
  /** How many implied arrows are left out. */
  hiddenArrowCount: number;
}

/** An item, or a folded group. Its position is that of its centre. */
interface Box extends Point, Size {
  id: string;
  members: Item[];
  /** The folded group. Null in the box of an item. */
  group: Group | null;
  /** The unfolded group around it. */
  parent: Group | null;
  label: string;
}

/** All the edges from one box to another. */
interface Arrow {
  from: Box;
  to: Box;
  brokenRules: string[];
  isCircular: boolean;
  label: string;
  /** The start, then three points for each cubic Bézier curve. */
  curves: Point[];
  /** Absent if the label is not drawn. */
  labelPosition?: Point;
}

/** The outline of an unfolded group. Its position is that of its centre. */
interface Frame extends Point, Size {
  group: Group;
}

/** The label of a box. The upper line is in small type, and is empty unless the label is wrapped. */
interface LabelLines {
  upper: string;
  main: string;
}

/** Top to bottom or left to right, as dagre spells them. */
type Direction = "TB" | "LR";

/** One way to lay a scene out. */
interface Layout extends Size {
  /** Writes the positions into the scene. */
  apply(): void;
}

/** The SVG elements of a scene. */
interface Drawing {
  root: SVGGraphicsElement;
  boxes: Map<Box, SVGGraphicsElement>;
  arrows: Map<Arrow, SVGGraphicsElement>;
  frames: Map<Group, SVGGraphicsElement>;
}

type Attributes = Record<string, string | number>;

/** A child of an element. A falsy one shows nothing, so `condition && element` is an optional child. */
type Content = Node | string | false | null | undefined;

/** The layout library. It is absent if pando was built without npm. */
declare const dagre: typeof import("@dagrejs/dagre") | undefined;
