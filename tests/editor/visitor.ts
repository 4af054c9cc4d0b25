/** A person with a browser of their own, who uses the editor with real pointer and key events. */
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import axe from "axe-core";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import type { Editor } from "../../client/editor/session/editor.ts";
import type { Vec3 } from "../../core/mod.ts";

const TIMEOUT_MS = 60_000;

/** Steps that build on each other: after one fails, the rest are skipped. */
export function inOrder(t: Deno.TestContext) {
  let passing = true;
  return async (name: string, fn: () => Promise<void>) =>
    passing = await t.step({ name, fn, ignore: !passing });
}

/** Polls until `read` gives `expected`, and fails with the difference if it never does. */
export async function eventually(read: () => unknown, expected: unknown = true) {
  for (const deadline = Date.now() + TIMEOUT_MS;;) {
    try {
      return assert.deepEqual(await read(), expected);
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
}

export class Visitor {
  /** Whatever the console or the page reported as an error. */
  readonly errors: string[] = [];

  private constructor(readonly page: Page) {
    page.setDefaultTimeout(TIMEOUT_MS);
    // Choosers are intercepted only some time after the first listener comes, which a key press can beat.
    page.on("filechooser", () => {});
    page.on("console", (message) => message.type() === "error" && this.errors.push(message.text()));
    page.on("pageerror", (error) => this.errors.push(error.stack ?? error.message));
  }

  static async arrive(
    browser: Browser,
    profile: { name: string; color?: string },
    options: BrowserContextOptions = {},
  ) {
    const context = await browser.newContext({
      viewport: { width: 1024, height: 640 },
      reducedMotion: "reduce",
      ...options,
    });
    await context.addInitScript((values) => {
      for (const [key, value] of Object.entries(values)) {
        localStorage[`meshloom.${key}`] ??= JSON.stringify(value);
      }
      addEventListener(
        "securitypolicyviolation",
        (event) => console.error(`Blocked by ${event.violatedDirective}`),
      );
    }, profile);
    return new Visitor(await context.newPage());
  }

  /** Reads from the open editor. The function runs in the page, and so closes over nothing. */
  read<Result, Argument = undefined>(
    reader: (editor: Editor, argument: Argument) => Result,
    argument?: Argument,
  ) {
    return this.page.evaluate(`(${reader})(globalThis.meshloom, ${JSON.stringify(argument)})`) as Promise<
      Result
    >;
  }

  /** Opens a room, or without an address waits for the one that is opening. */
  async enter(address?: string) {
    if (address) await this.page.goto(address);
    await this.saved();
  }

  saved() {
    return eventually(() => this.page.locator(".save-state").textContent(), "Saved");
  }

  hash() {
    return this.read((editor) => editor.mesh.hash());
  }

  faceCount() {
    return this.read((editor) => editor.mesh.faceCount);
  }

  /** Where a point of the model is on the page. */
  pixelOf(point: Vec3) {
    return this.read(({ viewport }, place) => {
      const { x, y } = viewport.view.value.project(place)!,
        { left, top } = viewport.canvas.getBoundingClientRect();
      return [left + x, top + y] as [number, number];
    }, point);
  }

  async hover(point: Vec3) {
    await this.page.mouse.move(...await this.pixelOf(point));
  }

  async click(point: Vec3, held?: "Shift") {
    if (held) await this.page.keyboard.down(held);
    await this.page.mouse.click(...await this.pixelOf(point));
    if (held) await this.page.keyboard.up(held);
  }

  async drag(from: [number, number], to: [number, number], button: "left" | "right" = "left") {
    await this.page.mouse.move(...from);
    await this.page.mouse.down({ button });
    await this.page.mouse.move(...to, { steps: 3 });
    await this.page.mouse.up({ button });
  }

  async press(...keys: string[]) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  button(name: string | RegExp) {
    return this.page.getByRole("button", { name, exact: true });
  }

  /** Runs a command from the palette. */
  async command(search: string) {
    await this.press("Control+k");
    await this.page.getByRole("combobox", { name: "Search commands" }).fill(search);
    await this.press("Enter");
  }

  /** Fills in the open tool's form, and applies it. */
  async apply(values: Record<string, string | number> = {}) {
    for (const [label, value] of Object.entries(values)) {
      await this.page.locator(".draft").getByLabel(label, { exact: true }).fill(String(value));
    }
    await this.button("Apply").click();
    await this.page.locator(".draft").waitFor({ state: "detached" });
  }

  /** Answers the file chooser that `action` opens. */
  async choose(name: string, content: string | Uint8Array, action: () => Promise<unknown>) {
    const [chooser] = await Promise.all([this.page.waitForEvent("filechooser"), action()]);
    await chooser.setFiles({ name, mimeType: "application/octet-stream", buffer: Buffer.from(content) });
  }

  /** Completes the open export dialog, and returns the file. */
  async download(format: string, choices: Record<string, string> = {}) {
    await this.page.getByLabel("Format").selectOption(format);
    for (const [label, value] of Object.entries(choices)) {
      await this.page.getByLabel(label, { exact: true }).selectOption(value);
    }
    const confirm = this.page.getByRole("dialog").getByRole("button", { name: "Export", exact: true });
    const [download] = await Promise.all([this.page.waitForEvent("download"), confirm.click()]);
    await this.page.getByRole("dialog").waitFor({ state: "detached" });
    return Deno.readFile(await download.path());
  }

  /** The colour that is drawn at a point of the model, as red, green and blue from 0 to 255. */
  colorAt(point: Vec3) {
    return this.read(({ viewport }, place) =>
      new Promise<number[]>((resolve) => {
        viewport.invalidate();
        // The canvas holds its picture only until the end of the frame that drew it.
        requestAnimationFrame(() => {
          const { x, y } = viewport.view.value.project(place)!;
          const copy = new OffscreenCanvas(1, 1).getContext("2d")!;
          copy.drawImage(viewport.canvas, -Math.round(x), -Math.round(y));
          resolve([...copy.getImageData(0, 0, 1, 1).data.slice(0, 3)]);
        });
      }), point);
  }

  /** Fails on any serious or critical finding of axe-core. */
  async checkAccessibility() {
    if (!await this.page.evaluate("'axe' in globalThis")) await this.page.evaluate(axe.source);
    const { violations } = await this.page.evaluate(
      "axe.run({ resultTypes: ['violations'] })",
    ) as axe.AxeResults;
    const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
    assert.deepEqual(
      serious.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`)),
      [],
    );
  }

  [Symbol.asyncDispose]() {
    return this.page.context().close();
  }
}
