/** Follows the references between the elements of a drawing. */
import type { XmlElement } from "./xml.ts";

/** The value of `href`, under any prefix. */
export function hrefOf({ attributes }: XmlElement): string {
  return (attributes.href ?? Object.entries(attributes).find(([name]) => name.endsWith(":href"))?.[1] ?? "")
    .trim();
}

export class Links {
  readonly #byId = new Map<string, XmlElement>();
  /** The images, and every element that contains one or links to one. */
  readonly #showingImages: Set<XmlElement>;

  constructor(elements: readonly XmlElement[]) {
    for (const element of elements.toReversed()) {
      if (element.attributes.id) this.#byId.set(element.attributes.id, element);
    }
    const users = new Map<XmlElement | undefined, XmlElement[]>();
    for (const element of elements.filter(({ name }) => name === "use" || name === "pattern")) {
      const target = this.find(hrefOf(element));
      (users.get(target) ?? users.set(target, []).get(target)!).push(element);
    }
    this.#showingImages = new Set(elements.filter(({ name }) => name === "image"));
    for (const element of this.#showingImages) {
      for (const other of [element.parent ?? element, ...users.get(element) ?? []]) {
        this.#showingImages.add(other);
      }
    }
  }

  /** The element that `#id` or `url(#id)` names. */
  find(link: string): XmlElement | undefined {
    const id = link.startsWith("#") ? link.slice(1) : /^url\(\s*["']?#([^"')\s]+)/i.exec(link)?.[1];
    return id === undefined ? undefined : this.#byId.get(id);
  }

  /** Figma and Sketch place an image as a shape that is filled with a pattern of it. */
  isImagePattern(paint: string | undefined): boolean {
    const pattern = paint?.startsWith("#") ? undefined : this.find(paint ?? "");
    return pattern?.name === "pattern" && this.#showingImages.has(pattern);
  }
}
