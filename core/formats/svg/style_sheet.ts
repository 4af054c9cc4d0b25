/** The CSS that drawing programs write: presentation attributes, `style` attributes and simple rules. */
// @ts-types="@types/css-tree"
import type { CssNode, List, Selector } from "css-tree";
// The package's main entry also loads the grammar of all CSS, from a file.
// @ts-types="./css_parser.d.ts"
import parse from "css-tree/parser";
import type { ReadContext } from "../reading.ts";
import type { WorkBudget } from "../drawing/workload.ts";
import type { XmlElement } from "./xml.ts";

const INHERITED = [
  "clip-rule",
  "color",
  "fill",
  "fill-opacity",
  "fill-rule",
  "stroke",
  "stroke-opacity",
  "stroke-width",
  "visibility",
] as const;
/** Attributes of shapes that CSS may overrule. A style holds them only where it does. */
export const GEOMETRY = ["cx", "cy", "d", "height", "r", "rx", "ry", "width", "x", "y"] as const;
const PRESENTATION = [
  ...INHERITED,
  "clip-path",
  "display",
  "font-size",
  "mask",
  "opacity",
  "overflow",
  "transform",
  "transform-box",
  "transform-origin",
  "vector-effect",
] as const;
const PROPERTIES = [...PRESENTATION, ...GEOMETRY] as const;
/** The size in the `font` shorthand, as in `bold 12px/1.5 serif`. */
const SIZE_IN_FONT = /(?:^|\s)([\d.]+(?!deg)[a-z%]+|(?:x+-)?(?:small|large)r?|smaller|medium)(?=[\s/])/i;

type Property = typeof PROPERTIES[number];

/** The properties that decide where an element is and whether it is painted. */
export type Style = Partial<Record<Property, string>>;

interface Declaration {
  property: Property;
  value: string;
  important: boolean;
}

/** What one element must be. A selector is a list of them, its subject first and then its ancestors. */
interface CompoundSelector {
  /** Such as `rect`, `.cut` and `#lid`. */
  marks: string[];
  /** Whether it must be the parent of the element before it in the list. */
  isParent: boolean;
}

interface Rule {
  selector: CompoundSelector[];
  specificity: number;
  order: number;
  declarations: Declaration[];
}

export class StyleSheet {
  readonly #file: ReadContext;
  readonly #work: WorkBudget;
  /** The rules, indexed by one tag, class or id that their selector requires of the element, or by `*`. */
  readonly #rules = new Map<string, Rule[]>();
  readonly #marks = new Map<XmlElement, Set<string>>();
  readonly #declared = new Map<XmlElement, Style>();
  #ruleCount = 0;

  constructor(elements: readonly XmlElement[], file: ReadContext, work: WorkBudget) {
    this.#file = file;
    this.#work = work;
    for (const { name, text, attributes } of elements) {
      if (name === "style" && attributes.media?.trim() !== "print") this.#addSheet(text);
    }
  }

  /** An element's style, given that of whatever draws it: its parent, or a `use`. */
  styleOf(element: XmlElement, outer: Style): Style {
    let declared = this.#declared.get(element);
    if (declared === undefined) this.#declared.set(element, declared = this.#cascade(element));
    const style = { ...declared };
    for (const property of INHERITED) {
      const value = style[property]?.toLowerCase();
      const inherits = value === "inherit" || value === "unset" ||
        (property === "color" && value === "currentcolor");
      if (!value || inherits) style[property] = outer[property];
      else if (value === "initial") style[property] = undefined;
    }
    return style;
  }

  #addSheet(text: string): void {
    const sheet = parse(text, { parseValue: false, parseAtrulePrelude: false });
    for (const node of childrenOf(sheet)) {
      if (node.type === "Atrule" && (node.name === "import" || node.name === "media")) {
        this.#file.warn(`The style sheet's @${node.name} rules were not applied.`);
      }
      if (node.type !== "Rule") continue;
      const declarations = declarationsOf(node.block);
      if (declarations.length === 0) continue;
      const selectors = node.prelude.type === "Raw" ? [node.prelude] : childrenOf(node.prelude);
      for (const each of selectors) {
        const selector = each.type === "Selector" ? compoundsOf(each) : undefined;
        if (selector === undefined) {
          this.#file.warn(
            "Style rules that select by anything but name, class, id and nesting were not applied.",
          );
          continue;
        }
        const specificity = selector.flatMap(({ marks }) => marks)
          .reduce((sum, mark) => sum + (mark[0] === "#" ? 1e6 : mark[0] === "." ? 1e3 : 1), 0);
        const key = selector[0].marks.at(-1) ?? "*";
        if (!this.#rules.has(key)) this.#rules.set(key, []);
        this.#rules.get(key)!.push({ selector, specificity, order: this.#ruleCount++, declarations });
      }
    }
  }

  #cascade(element: XmlElement): Style {
    const style: Style = {};
    for (const property of PRESENTATION) {
      const value = element.attributes[property];
      if (value !== undefined) style[property] = value.trim();
    }
    const inline = element.attributes.style;
    const blocks = ["*", ...this.#marksOf(element)]
      .flatMap((mark) => this.#rules.get(mark) ?? [])
      .filter((rule) => this.#matches(rule, element))
      .sort((a, b) => a.specificity - b.specificity || a.order - b.order)
      .map((rule) => rule.declarations);
    if (inline) blocks.push(declarationsOf(parse(inline, { context: "declarationList", parseValue: false })));
    for (const level of [false, true]) {
      for (const { property, value, important } of blocks.flat()) {
        if (important === level) style[property] = value;
      }
    }
    return style;
  }

  /** Matching keeps a set of all the ancestors that still fit, so that no selector needs backtracking. */
  #matches({ selector, declarations }: Rule, element: XmlElement): boolean {
    this.#work.spend(declarations.length, element);
    let fitting = [element];
    for (const [i, { marks, isParent }] of selector.entries()) {
      if (i > 0) fitting = isParent ? fitting.flatMap(({ parent }) => parent ?? []) : ancestorsOf(fitting[0]);
      this.#work.spend(fitting.length * (marks.length + 1), element);
      fitting = fitting.filter((each) => marks.every((mark) => this.#marksOf(each).has(mark)));
      if (fitting.length === 0) return false;
    }
    return true;
  }

  #marksOf(element: XmlElement): Set<string> {
    let marks = this.#marks.get(element);
    if (marks === undefined) {
      const { id, class: classes = "" } = element.attributes;
      marks = new Set([element.name, ...(classes.match(/\S+/g) ?? []).map((name) => `.${name}`)]);
      if (id) marks.add(`#${id}`);
      this.#marks.set(element, marks);
    }
    return marks;
  }
}

function ancestorsOf(element: XmlElement): XmlElement[] {
  const ancestors: XmlElement[] = [];
  for (let at = element.parent; at !== undefined; at = at.parent) ancestors.push(at);
  return ancestors;
}

function childrenOf(node: CssNode): CssNode[] {
  return "children" in node ? (node.children as List<CssNode> | null)?.toArray() ?? [] : [];
}

function declarationsOf(block: CssNode): Declaration[] {
  return childrenOf(block).flatMap((node) => {
    if (node.type !== "Declaration" || node.value.type !== "Raw") return [];
    const name = node.property.toLowerCase();
    const text = node.value.value.replace(/\/\*[^]*?(?:\*\/|$)/g, " ").trim();
    const property = name === "font" ? "font-size" : PROPERTIES.find((each) => each === name);
    const value = name === "font" ? SIZE_IN_FONT.exec(text)?.[1] : text;
    return property && value ? [{ property, value, important: node.important !== false }] : [];
  });
}

function compoundsOf(selector: Selector): CompoundSelector[] | undefined {
  const compounds: CompoundSelector[] = [{ marks: [], isParent: false }];
  for (const node of childrenOf(selector)) {
    const last = compounds[compounds.length - 1];
    if (node.type === "ClassSelector") last.marks.push(`.${node.name}`);
    else if (node.type === "IdSelector") last.marks.push(`#${node.name}`);
    else if (node.type === "TypeSelector") last.marks.push(...node.name === "*" ? [] : [node.name]);
    else if (node.type === "Combinator" && (node.name === " " || node.name === ">")) {
      last.isParent = node.name === ">";
      compounds.push({ marks: [], isParent: false });
    } else return undefined;
  }
  return compounds.reverse();
}
