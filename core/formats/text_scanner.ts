import { type ErrorDetails, quoted, type ReadContext } from "./reading.ts";

const LF = 10, CR = 13, SPACE = 32, HASH = 35, PLUS = 43, COMMA = 44, MINUS = 45, POINT = 46, SLASH = 47;
const ZERO = 48, NINE = 57, BACKSLASH = 92, LOWER_E = 101;
/** Every power of ten that a float64 holds exactly. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const LINES_BETWEEN_REPORTS = 16_384;
const MAX_WORD_LENGTH = 1024;

/**
 * Reads lines of words and numbers straight from bytes. It takes any line ending, `#` comments, lines continued
 * with a backslash, and decimal commas.
 */
export class TextScanner {
  readonly file: ReadContext;
  readonly bytes: Uint8Array;
  at = 0;
  line = 1;
  #started = false;
  #nextReport = LINES_BETWEEN_REPORTS;
  #sawPoint = false;
  #firstComma: { word: string; line: number } | undefined;
  #commaIsDecimal = false;
  #commaInGeometry = false;

  constructor(file: ReadContext, bytes: Uint8Array = file.text) {
    this.file = file;
    this.bytes = bytes;
  }

  /** The byte at `at`. Past the end, the line ends. */
  #byte(at: number): number {
    return at < this.bytes.length ? this.bytes[at] : LF;
  }

  #skipToLineEnd(): void {
    for (let byte = this.#byte(this.at); byte !== LF && byte !== CR; byte = this.#byte(this.at)) this.at++;
  }

  /** Moves past the end of this line. */
  endLine(): void {
    this.#skipToLineEnd();
    if (this.at >= this.bytes.length) return;
    // CR CR LF comes from converting line endings twice.
    if (this.bytes[this.at] === CR && this.bytes[this.at + 1] === CR && this.bytes[this.at + 2] === LF) {
      this.at++;
    }
    this.at += this.bytes[this.at] === CR && this.bytes[this.at + 1] === LF ? 2 : 1;
    if (this.at < this.bytes.length) this.line++;
  }

  /** Skips what is left of this line, and moves to the first word of the next that has one. */
  nextLine(): boolean {
    if (this.#started) {
      while (this.hasWord()) this.skipWord();
      this.endLine();
    }
    this.#started = true;
    if (this.line >= this.#nextReport) {
      this.#nextReport += LINES_BETWEEN_REPORTS;
      if (this.bytes === this.file.text) this.file.progress(this.at / this.bytes.length);
    }
    while (!this.hasWord()) {
      if (this.at >= this.bytes.length) return false;
      this.endLine();
    }
    return true;
  }

  /** The length of a no-break space or a stray byte-order mark at `at`, or 0. */
  #wideSpaceAt(at: number): number {
    const { bytes } = this;
    if (bytes[at] === 0xc2 && bytes[at + 1] === 0xa0) return 2;
    return bytes[at] === 0xef && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf ? 3 : 0;
  }

  /** Whether a backslash at `at` is the last thing on its line. */
  #continuesAt(at: number): boolean {
    if (this.#byte(at) !== BACKSLASH) return false;
    do at++; while (this.#byte(at) === SPACE || this.#byte(at) === 9);
    return this.#byte(at) === LF || this.#byte(at) === CR;
  }

  /** Moves to the next word of this line, if it has one. */
  hasWord(): boolean {
    for (;;) {
      const byte = this.#byte(this.at);
      if (byte > HASH && byte < BACKSLASH) return true;
      if (byte === LF || byte === CR || byte === HASH) return false;
      if (byte <= SPACE) this.at++;
      else if (byte > 127 && this.#wideSpaceAt(this.at) > 0) this.at += this.#wideSpaceAt(this.at);
      else if (this.#continuesAt(this.at)) this.endLine();
      else return true;
    }
  }

  #endsWord(at: number): boolean {
    const byte = this.#byte(at);
    if (byte <= SPACE) return true;
    if (byte === HASH) return this.#byte(at - 1) !== POINT; // 1.#INF is how old Windows programs print infinity.
    return byte === BACKSLASH ? this.#continuesAt(at) : byte > 127 && this.#wideSpaceAt(at) > 0;
  }

  skipWord(): void {
    do this.at++; while (!this.#endsWord(this.at));
  }

  /** The next word, or "" at the end of the line. */
  word(): string {
    if (!this.hasWord()) return "";
    const start = this.at;
    this.skipWord();
    return this.#slice(start, this.at);
  }

  #slice(start: number, end: number): string {
    let text = "";
    for (let at = start; at < end && at < start + MAX_WORD_LENGTH; at++) {
      text += String.fromCharCode(this.bytes[at]);
    }
    return text;
  }

  /** Takes the next word if it is `keyword`, which is in lower case, in any case. */
  takes(keyword: string): boolean {
    if (!this.hasWord()) return false;
    for (let i = 0; i < keyword.length; i++) {
      if ((this.#byte(this.at + i) | 32) !== keyword.charCodeAt(i)) return false;
    }
    if (!this.#endsWord(this.at + keyword.length)) return false;
    this.at += keyword.length;
    return true;
  }

  /** Takes a slash that follows at once. */
  takesSlash(): boolean {
    if (this.#byte(this.at) !== SLASH) return false;
    this.at++;
    return true;
  }

  /** Whether an index follows at once. */
  hasIndex(): boolean {
    return this.#byte(this.at) !== SLASH && !this.#endsWord(this.at);
  }

  /** The rest of the line, whatever it holds. */
  rest(): string {
    const start = this.at;
    this.#skipToLineEnd();
    return new TextDecoder().decode(this.bytes.subarray(start, this.at));
  }

  /** The rest of the line as a name. A `#` is part of it, as in "Material #25", unless it stands alone. */
  name(): string {
    const pieces: string[] = [];
    for (let start = this.at;; this.at++) {
      const byte = this.#byte(this.at), followsSpace = this.#byte(this.at - 1) <= SPACE;
      const isComment = byte === HASH && followsSpace && this.#byte(this.at + 1) <= SPACE;
      const continues = followsSpace && this.#continuesAt(this.at);
      if (byte !== LF && byte !== CR && !isComment && !continues) continue;
      // Programs that write fixed-width fields pad names with NUL.
      pieces.push(this.file.decodeName(this.bytes.subarray(start, this.at)).replaceAll("\0", "").trim());
      if (!continues) return pieces.join(" ").trim();
      this.endLine();
      start = this.at--;
    }
  }

  /** A whole number, which may be followed by a slash. `what` names it in errors; without it, they give NaN. */
  integer(what?: string): number {
    if (!this.hasWord()) return this.#missing(what);
    const start = this.at, sign = this.bytes[start];
    const first = sign === MINUS || sign === PLUS ? start + 1 : start;
    let at = first, value = 0, byte = this.#byte(at);
    for (; byte >= ZERO && byte <= NINE; byte = this.#byte(++at)) value = value * 10 + (byte - ZERO);
    if (at > first && at - first < 16 && (byte === SLASH || this.#endsWord(at))) {
      this.at = at;
      return sign === MINUS ? 0 - value : value;
    }
    const word = this.word();
    // Numerical tools write indices as 3.0 or 3.000e+00.
    if (/^[+-]?\d+(\.\d*)?(e\+?\d+)?$/i.test(word) && Number.isSafeInteger(Number(word))) return Number(word);
    if (what === undefined) {
      const slash = word.indexOf("/");
      if (slash >= 0) this.at = start + slash;
      return NaN;
    }
    this.fail(`expected ${what}, a whole number, but found ${quoted(word)}.`);
  }

  /** A number that the model can do without, such as a UV. NaN if it is damaged or missing. */
  attribute(): number {
    return this.number(undefined);
  }

  /** A finite number, rounded exactly as `Number` rounds it. `what` names it in errors. */
  number(what: string | undefined): number {
    if (!this.hasWord()) return this.#missing(what);
    const start = this.at, sign = this.bytes[start];
    const first = sign === MINUS || sign === PLUS ? start + 1 : start;
    let at = first, digits = 0, power = 0, byte = this.#byte(at);
    for (; byte >= ZERO && byte <= NINE; byte = this.#byte(++at)) digits = digits * 10 + (byte - ZERO);
    let valid = at > first;
    if (byte === POINT) {
      this.#sawPoint = true;
      for (byte = this.#byte(++at); byte >= ZERO && byte <= NINE; byte = this.#byte(++at), power--) {
        digits = digits * 10 + (byte - ZERO);
        valid = true;
      }
    }
    if ((byte | 32) === LOWER_E) {
      const exponentSign = this.#byte(++at);
      if (exponentSign === MINUS || exponentSign === PLUS) at++;
      let exponent = 0;
      byte = this.#byte(at);
      valid &&= byte >= ZERO && byte <= NINE;
      for (; byte >= ZERO && byte <= NINE; byte = this.#byte(++at)) exponent = exponent * 10 + (byte - ZERO);
      power += exponentSign === MINUS ? -exponent : exponent;
    }
    if (!valid || byte === COMMA || !this.#endsWord(at)) return this.#unusualNumber(what);
    this.at = at;
    // Both operands are exact, so the one rounding of the division or product is the right one.
    if (digits < 2 ** 53 && power >= -22 && power <= 22) {
      const value = power < 0 ? digits / POWERS_OF_TEN[-power] : digits * POWERS_OF_TEN[power];
      return sign === MINUS ? -value : value;
    }
    return this.#finite(this.#slice(start, at), what);
  }

  #finite(word: string, what: string | undefined): number {
    const value = word.length < MAX_WORD_LENGTH ? Number(word) : NaN;
    if (Number.isFinite(value)) return value;
    return what === undefined ? NaN : this.fail(`${what} is ${quoted(word)}, which is not a finite number.`);
  }

  #unusualNumber(what: string | undefined): number {
    const word = this.word();
    if (/^[+-]?\d*,\d+(e[+-]?\d+)?$/i.test(word)) {
      this.#firstComma ??= { word, line: this.line };
      this.#commaInGeometry ||= what !== undefined;
      this.#commaIsDecimal ||= !/^[+-]?[1-9]\d{0,2},\d{3}$/.test(word);
      return this.#finite(word.replace(",", "."), what);
    }
    if (/^[+-]?(\d+\.?\d*|\.\d+)d[+-]?\d+$/i.test(word)) return this.#finite(word.replace(/d/i, "e"), what);
    if (what === undefined) return NaN;
    if (/nan|inf|#ind/i.test(word)) this.fail(`${what} is ${quoted(word)}, which is not a finite number.`);
    const advice = word.includes(",")
      ? " Separate numbers with spaces, and use no comma but a decimal comma."
      : "";
    this.fail(`expected ${what}, a number, but found ${quoted(word)}.${advice}`);
  }

  #missing(what: string | undefined): number {
    if (what === undefined) return NaN;
    if (this.at >= this.bytes.length) {
      this.fail(`the file ends where ${what} should be. It seems to be truncated.`);
    }
    const advice = this.#firstComma
      ? " Its commas were taken as decimal commas: separate numbers with spaces."
      : "";
    this.fail(`the line ends where ${what} should be.${advice}`);
  }

  /** Call after the last number. Commas are decimal commas in a position only if the file leaves no doubt of it. */
  settleCommas(): void {
    if (this.#firstComma === undefined) return;
    const { word, line } = this.#firstComma;
    if (this.#commaInGeometry && (this.#sawPoint || !this.#commaIsDecimal)) {
      const doubt = this.#sawPoint
        ? "other numbers have a decimal point"
        : "it could also separate thousands";
      this.fail(`${quoted(word)} may have a decimal comma, but ${doubt}. Write every number with a point.`, {
        line,
      });
    }
    this.file.warn(`Numbers have a decimal comma: ${quoted(word)} was read as ${word.replace(",", ".")}.`);
  }

  fail(cause: string, fault: ErrorDetails = {}): never {
    this.file.fail(cause, { line: this.line, ...fault });
  }
}
