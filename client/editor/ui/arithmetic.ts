/**
 * Works out a typed number, such as `1/2`, `2 * (3cm + 4)` or `5' 6"`, by recursive descent:
 *
 *     sum     = product { ("+" | "-") product }
 *     product = signed { ("*" | "/") signed }
 *     signed  = ("+" | "-") signed | measure [ "^" signed ]
 *     measure = atom [ unit { number unit } ]
 *     atom    = number | "pi" | "(" sum ")" | "sqrt" "(" sum ")"
 *
 * A fraction is one number where people write it as one: `1/2 in` is half an inch, and `1 1/2` is 1.5. Every
 * character is either used or reported.
 */
import { type Quantity, sizeOfUnit, unitsOf } from "./units.ts";

/** The value, or else NaN and what is wrong with the text. */
export interface Reading {
  value: number;
  problem?: string;
}

/** `dimension` is the power of the unit: 0 for a bare number, 1 for a length, 2 for an area. */
interface Term {
  value: number;
  dimension: number;
}

const MAX_CHARACTERS = 200;
const TOKEN = /(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?|\p{L}+|\S/gu;
const SIGNS: Record<string, string> = {
  "−": "-",
  "×": "*",
  "÷": "/",
  "π": "pi",
  "′": "'",
  "’": "'",
  "″": '"',
  "”": '"',
};

class Unreadable extends Error {}

function isNumber(token: string = ""): boolean {
  return /^[.,]?\d/.test(token);
}

function isUnit(token: string = ""): boolean {
  return /^[\p{L}"'°%]/u.test(token) && token !== "pi" && token !== "sqrt";
}

class Parser {
  #at = 0;

  constructor(readonly tokens: string[], readonly quantity: Quantity) {}

  whole(): number {
    const { value, dimension } = this.#sum();
    if (this.#peek() !== undefined) throw this.#unexpected();
    if (dimension !== 0 && dimension !== 1) throw new Unreadable("The units do not work out.");
    if (!Number.isFinite(value)) throw new Unreadable("That has no finite value.");
    return value;
  }

  #peek(ahead: number = 0): string | undefined {
    return this.tokens[this.#at + ahead];
  }

  #take(...wanted: string[]): string | undefined {
    return wanted.includes(this.#peek()!) ? this.tokens[this.#at++] : undefined;
  }

  #unexpected(): Unreadable {
    const token = this.#peek();
    return new Unreadable(
      token === undefined ? "A number is missing at the end." : `“${token}” does not fit here.`,
    );
  }

  #sum(): Term {
    let left = this.#product();
    for (let sign = this.#take("+", "-"); sign; sign = this.#take("+", "-")) {
      const { value, dimension } = this.#product();
      // A bare number takes on the dimension of what it is added to.
      if (dimension && left.dimension && dimension !== left.dimension) {
        throw new Unreadable("The units do not work out.");
      }
      left = { value: left.value + (sign === "+" ? value : -value), dimension: left.dimension || dimension };
    }
    return left;
  }

  #product(): Term {
    let left = this.#signed();
    for (let sign = this.#take("*", "/"); sign; sign = this.#take("*", "/")) {
      const { value, dimension } = this.#signed(sign === "*");
      if (sign === "/" && value === 0) throw new Unreadable("That divides by zero.");
      left = sign === "*"
        ? { value: left.value * value, dimension: left.dimension + dimension }
        : { value: left.value / value, dimension: left.dimension - dimension };
    }
    return left;
  }

  /** A divisor or an exponent never starts a fraction, so that `8/4/2` is worked out from the left. */
  #signed(mayBeFraction: boolean = true): Term {
    const sign = this.#take("+", "-");
    if (sign) {
      const term = this.#signed(mayBeFraction);
      return sign === "+" ? term : { ...term, value: -term.value };
    }
    const base = this.#measure(mayBeFraction);
    if (!this.#take("^")) return base;
    const exponent = this.#signed(false);
    if (exponent.dimension !== 0) throw new Unreadable("An exponent takes no unit.");
    return { value: base.value ** exponent.value, dimension: base.dimension * exponent.value };
  }

  #measure(mayBeFraction: boolean): Term {
    const atom = this.#atom(mayBeFraction);
    if (!isUnit(this.#peek())) return atom;
    let value = atom.value * this.#unit();
    while (isNumber(this.#peek())) {
      const part = this.#number(true);
      if (!isUnit(this.#peek())) throw new Unreadable("The last number needs a unit too.");
      value += part * this.#unit();
    }
    return { value, dimension: atom.dimension + (this.quantity === "number" ? 0 : 1) };
  }

  #unit(): number {
    const name = this.tokens[this.#at++];
    const size = sizeOfUnit(name, this.quantity);
    if (size) return size;
    throw new Unreadable(`“${name}” is not a unit here. Use ${unitsOf(this.quantity).join(", ")} or none.`);
  }

  #atom(mayBeFraction: boolean): Term {
    if (isNumber(this.#peek())) return { value: this.#number(mayBeFraction), dimension: 0 };
    if (this.#take("pi")) return { value: Math.PI, dimension: 0 };
    const isRoot = this.#take("sqrt");
    if (!this.#take("(")) throw this.#unexpected();
    const inner = this.#sum();
    if (this.#peek() === undefined) throw new Unreadable("A bracket is not closed.");
    if (!this.#take(")")) throw this.#unexpected();
    return isRoot ? { value: Math.sqrt(inner.value), dimension: inner.dimension / 2 } : inner;
  }

  #number(mayBeFraction: boolean): number {
    const at = (ahead: number): number => Number(this.#peek(ahead)!.replace(",", "."));
    const isWhole = (ahead: number): boolean => /^\d+$/.test(this.#peek(ahead) ?? "");
    let value = at(0);
    let used = 1;
    if (mayBeFraction && isWhole(0) && isWhole(1) && this.#peek(2) === "/" && isWhole(3)) {
      value += at(1) / at(3);
      used = 4;
    } else if (mayBeFraction && this.#peek(1) === "/" && isNumber(this.#peek(2)) && isUnit(this.#peek(3))) {
      value /= at(2);
      used = 3;
    }
    this.#at += used;
    return value;
  }
}

/** A length comes out in the room's unit, and an angle in degrees. A comma is a decimal point. */
export function evaluate(text: string, quantity: Quantity): Reading {
  if (text.length > MAX_CHARACTERS) return { value: NaN, problem: "That is too long for a number." };
  const plain = text.toLowerCase().replace(/\^?²/g, "^2").replace(/\^?³/g, "^3");
  const tokens = (plain.match(TOKEN) ?? []).map((token) => token.length === 1 && SIGNS[token] || token);
  try {
    const value = new Parser(tokens, quantity).whole();
    // Rounding takes the noise out of `0.1 * 3`. A number that stands alone keeps every digit.
    const isAlone = tokens.length === (tokens[0] === "-" ? 2 : 1);
    return { value: (isAlone ? value : Number(value.toPrecision(15))) + 0 };
  } catch (error) {
    if (error instanceof Unreadable) return { value: NaN, problem: error.message };
    throw error;
  }
}
