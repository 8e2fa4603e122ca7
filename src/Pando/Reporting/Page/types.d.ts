/** A project, or in a graph of tasks a task. */
interface Item {
  name: string;
  kind: string;
  path: string;
  description: string | null;
  tags: string[];
  dependencies: string[];
  packages: { name: string; version: string | null }[];
  tasks: string[];
  status?: "modified" | "affected" | "unaffected";
  files?: string[];
  violations: { rule: string; message: string; edge: string | null }[];
  /** The dependencies through which it leads back to itself. */
  circular: string[];
  /** Its tasks that failed in the run, if any did. */
  failures?: Ran[];
}

interface Ran {
  id: string;
  project: string | null;
  status: string;
  cache: string;
  start: number | null;
  duration: number;
  dependencies: string[];
  output: string;
}

interface Data {
  name: string;
  noun: "project" | "task";
  range: string | null;
  items: Item[];
  run: Ran[] | null;
}

interface Group {
  id: string;
  label: string;
  parent: Group | null;
  members: Item[];
}

/** What is drawn as one box: an item, or a folded group. */
interface Box {
  id: string;
  members: Item[];
  group: Group | null;
  parent: Group | null;
  label: string;
  width: number;
  height: number;
  x: number;
  y: number;
}

interface Point { x: number; y: number }

interface Arrow {
  from: Box;
  to: Box;
  count: number;
  rules: string[];
  circular: boolean;
  label: string;
  curves: Point[];
  labelAt?: Point;
}

interface Scene {
  boxes: Box[];
  arrows: Arrow[];
  frames: { group: Group; x: number; y: number; width: number; height: number }[];
  hidden: number;
}

/** What the panel can ask of the page. */
interface Actions {
  select(name: string | null): void;
  focus(name: string, depth: number): void;
  trace(from: string, to: string): void;
  toggle(group: Group): void;
}

/** Absent where pando was built without npm. */
declare const dagre: typeof import("@dagrejs/dagre") | undefined;
