import { SaxesParser } from "saxes";
import { type ErrorDetails, quoted, type ReadContext } from "../reading.ts";
import { NAMESPACES } from "./names.ts";

const MAX_DEPTH = 64;
const STEP_BYTES = 65_536;
/** The parser keeps a tag until it ends, at many times its size. */
const MAX_STEPS_WITHOUT_TAG = 64;
const USUAL_PREFIXES = new Map<string, string>(
  Object.entries(NAMESPACES).map(([prefix, uri]) => [uri, prefix === "core" ? "" : `${prefix}:`]),
);

export type Attributes = Record<string, string | undefined>;

/** Streams the elements of one XML file of a package. No tree is built, as a mesh has millions of them. */
export class XmlReader {
  readonly #file: ReadContext;
  readonly #path: string;
  readonly #parser = new SaxesParser();
  /** The namespace of each prefix. Packages do not bind one prefix twice, so scopes are not kept. */
  readonly namespaces: Map<string, string> = new Map();

  constructor(file: ReadContext, path: string) {
    this.#file = file;
    this.#path = path;
  }

  get line(): number {
    return this.#parser.line;
  }

  fail(cause: string, details: ErrorDetails = {}): never {
    this.#file.fail(`in ${quoted(this.#path)}, ${cause}`, { line: this.line, ...details });
  }

  /** A name with the prefix that `NAMESPACES` gives its namespace, or `other:`, whichever the file chose. */
  usualName(name: string): string {
    const colon = name.indexOf(":");
    if (colon < 0) return name;
    const prefix = USUAL_PREFIXES.get(this.namespaces.get(name.slice(0, colon)) ?? "") ?? "other:";
    return prefix + name.slice(colon + 1);
  }

  /** Calls `visit` for each element, with its usual name and that of its parent. */
  read(bytes: Uint8Array, visit: (name: string, attributes: Attributes, parent?: string) => void): void {
    const parser = this.#parser;
    const open: string[] = [];
    let stepsWithoutTag = 0;
    parser.on(
      "error",
      ({ message }) => this.fail(`the XML is damaged: ${quoted(message.replace(/^\S+ /, ""))}.`),
    );
    parser.on("doctype", () => this.fail("the XML has a document type, which 3MF forbids."));
    parser.on("closetag", () => open.pop());
    parser.on("opentag", ({ name, attributes }) => {
      stepsWithoutTag = 0;
      if (open.length === MAX_DEPTH) {
        this.fail(`elements nest over ${MAX_DEPTH} deep.`, { code: "too-large" });
      }
      if (name !== "vertex" && name !== "triangle") {
        for (const key in attributes) {
          if (key.startsWith("xmlns:") && this.namespaces.size < 1000) {
            this.namespaces.set(key.slice(6), attributes[key]);
          }
        }
      }
      const usual = this.usualName(name);
      visit(usual, attributes, open.at(-1));
      open.push(usual);
    });

    const { text } = this.#file.inner(bytes, {});
    const decoder = new TextDecoder();
    for (let at = 0; at < text.length; at += STEP_BYTES) {
      if (++stepsWithoutTag > MAX_STEPS_WITHOUT_TAG) {
        this.fail("a tag or a text is over 4 MiB long.", { code: "too-large" });
      }
      const piece = decoder.decode(text.subarray(at, at + STEP_BYTES), { stream: true });
      // XML forbids the blank line that people leave above the declaration.
      parser.write(at === 0 ? piece.replace(/^(\s*)<\?xml\s[^>]*>/, "$1") : piece);
    }
    parser.close();
  }
}
