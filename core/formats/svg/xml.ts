/** From a file's bytes to a tree of elements. Nothing is fetched, and entities expand only so far. */
import { SaxesParser } from "saxes";
import { quoted, type ReadContext } from "../reading.ts";

export interface XmlElement {
  /** Without a prefix if it is of SVG's namespace; other vocabularies keep theirs. */
  name: string;
  attributes: Record<string, string | undefined>;
  parent: XmlElement | undefined;
  children: XmlElement[];
  /** The text directly inside it. */
  text: string;
  line: number;
}

/** Elements, and `use` elements with what they draw, nest at most this deep. */
export const MAX_DEPTH = 256;
const MAX_BYTES = 64 * 2 ** 20;
const MAX_ELEMENTS = 500_000;
/** Entities may add this many characters, and as many again as the file has. */
const MAX_ENTITY_GROWTH = 4_000_000;
const MAX_ENTITY_DEPTH = 16;
const SVG_NAMESPACE = "http://www.w3.org/2000/svg";

/** Every element in document order, the root first. */
export function parseXml(file: ReadContext): XmlElement[] {
  const text = decode(file);
  const parser = new SaxesParser();
  const elements: XmlElement[] = [], open: XmlElement[] = [];
  let line = 1;
  parser.on("error", ({ message }) => {
    const cause = message.replace(/^\d+:\d+: /, "").replace(/\.$/, "");
    file.fail(`the XML is damaged: ${quoted(cause)}. Export the drawing again.`, { line: parser.line });
  });
  parser.on("doctype", (doctype) => declareEntities(doctype, parser, text.length + MAX_ENTITY_GROWTH, file));
  // The character after the name has been read, and it may have ended the line.
  parser.on("opentagstart", () => line = parser.column === 0 ? parser.line - 1 : parser.line);
  parser.on("opentag", ({ name, attributes }) => {
    if (open.length === MAX_DEPTH || elements.length === MAX_ELEMENTS) {
      const excess = open.length === MAX_DEPTH ? `nest over ${MAX_DEPTH} deep` : "number over half a million";
      file.fail(`the elements ${excess}. Ungroup or simplify the drawing.`, { line, code: "too-large" });
    }
    const parent = open.at(-1);
    const element: XmlElement = { name, attributes, parent, children: [], text: "", line };
    const [prefix, local] = name.split(":");
    const declared = local && (attributes[`xmlns:${prefix}`] ?? elements[0]?.attributes[`xmlns:${prefix}`]);
    if (declared === SVG_NAMESPACE) element.name = local;
    parent?.children.push(element);
    elements.push(element);
    open.push(element);
  });
  parser.on("closetag", () => open.pop());
  for (const event of ["text", "cdata"] as const) {
    parser.on(event, (content) => {
      if (open.length > 0) open[open.length - 1].text += content;
    });
  }
  parser.write(text).close();
  return elements;
}

/** Drops the declaration once read, since XML forbids the blank line that people leave above it. */
function decode(file: ReadContext): string {
  if (file.bytes.length > MAX_BYTES) {
    file.fail("the drawing is over the limit of 64 MiB. Remove its embedded images.", { code: "too-large" });
  }
  const declaration = /^\s*<\?xml\s[^>]*>/;
  let text: string;
  try {
    text = new TextDecoder("utf-8", { fatal: true }).decode(file.text);
  } catch {
    const declared = /encoding\s*=\s*["']([^"']*)/.exec(declaration.exec(file.head)?.[0] ?? "")?.[1];
    text = codePageDecoder(file.options.codePage ?? declared).decode(file.text);
  }
  // DOS editors end a file with Ctrl-Z, and some tools pad it with zeros.
  let end = text.length;
  while (end > 0 && "\0\x1a \t\r\n".includes(text[end - 1])) end--;
  return text.slice(0, end).replace(declaration, (found) => found.replace(/[^\r\n]/g, ""));
}

/** Only ids and class names depend on the choice, and they need only stay distinct. */
function codePageDecoder(label: string | undefined): TextDecoder {
  try {
    const decoder = new TextDecoder(label);
    return decoder.encoding.startsWith("utf-") ? new TextDecoder("windows-1252") : decoder;
  } catch {
    return new TextDecoder("windows-1252");
  }
}

/** Illustrator declares its namespaces, and sometimes its styles, as entities. */
function declareEntities(doctype: string, parser: SaxesParser, allowance: number, file: ReadContext): void {
  let depth = 0;
  const expand = (name: string, value: string | undefined): string => {
    if (value === undefined) {
      file.leaveOut("external entities, which are never loaded");
      return "";
    }
    const { line } = parser;
    if (value.includes("<")) {
      const cause = `the entity ${quoted(name)} holds elements. Save the drawing as plain SVG.`;
      file.fail(cause, { line, code: "unsupported" });
    }
    allowance -= value.length + 16;
    if (allowance < 0 || ++depth > MAX_ENTITY_DEPTH) {
      const cause = `the entity ${quoted(name)} expands too far. Save the drawing as plain SVG.`;
      file.fail(cause, { line, code: "too-large" });
    }
    const expanded = value.replace(/&(#?[\w.:-]+);/g, (reference, inner: string) => {
      const code = inner[0] === "#" ? Number(`0${inner.slice(1)}`) : NaN;
      return code <= 0x10ffff ? String.fromCodePoint(code) : parser.ENTITIES[inner] ?? reference;
    });
    depth--;
    return expanded;
  };
  const declarations = /<!--[^]*?(?:-->|$)|<!ENTITY\s+([\w.:-]+)\s+(?:"([^"]*)"|'([^']*)'|SYSTEM|PUBLIC)/g;
  for (const [, name, double, single] of doctype.matchAll(declarations)) {
    if (name === undefined || name in parser.ENTITIES) continue;
    Object.defineProperty(parser.ENTITIES, name, { get: () => expand(name, double ?? single) });
  }
}
