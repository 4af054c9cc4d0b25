import { evaluate, type Reading } from "../ui/arithmetic.ts";
import { characterOf } from "../ui/keys.tsx";
import { type Quantity, suffixOf } from "../ui/units.ts";
import { measure } from "../wording.ts";

/** The number that is typed during an interaction. It keeps every character, whether or not it makes sense. */
export class TypedNumber {
  #text = "";

  constructor(readonly quantity: Quantity) {}

  get isEmpty(): boolean {
    return this.#text === "";
  }

  /** `undefined` while nothing is typed. As in Blender, a minus at the end turns the sign. */
  get reading(): Reading | undefined {
    if (this.isEmpty) return undefined;
    const [, body, minuses] = /^(.*?)(-*)$/s.exec(this.#text)!;
    const reading = evaluate(body, this.quantity);
    return minuses.length % 2 ? { ...reading, value: 0 - reading.value } : reading;
  }

  /** The value, if there is text and it can be read. */
  get value(): number | undefined {
    const { reading } = this;
    return reading?.problem ? undefined : reading?.value;
  }

  /** The text with a caret, and what it comes to: "1/2|  = 0.5 mm". */
  get readout(): string {
    const { value } = this;
    return `${this.#text}|  = ${value === undefined ? "?" : measure(value) + suffixOf(this.quantity)}`;
  }

  /** Whether a key confirms the interaction. Inside a number, as in `2 cm`, a space is only a space. */
  isConfirmedBy({ key }: KeyboardEvent): boolean {
    return key === "Enter" || key === " " && this.isEmpty;
  }

  type(event: KeyboardEvent): void {
    if (event.key === "Backspace") this.#text = event.ctrlKey ? "" : this.#text.slice(0, -1);
    // Outside a text field a dead key composes nothing, and `^` is the only one that arithmetic uses.
    else this.#text += event.key === "Dead" ? "^" : characterOf(event) ?? "";
  }
}
