/** Finds and launches Chromium. Tests that need it pass `ignore: !chromiumPath`. */
import { existsSync } from "node:fs";
import type { Browser } from "playwright-core";
import { findProgram } from "./programs.ts";

const MACOS_PATHS = [
  "/Applications/Chromium.app/Contents/MacOS/Chromium",
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
];

function findChromium(): string | undefined {
  return Deno.env.get("MESHLOOM_CHROMIUM") ||
    findProgram("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome") ||
    MACOS_PATHS.find((path) => existsSync(path));
}

/** `MESHLOOM_CHROMIUM`, or else the first Chromium or Chrome on the `PATH`. */
export const chromiumPath: string | undefined = findChromium();

/** A headless browser with software WebGL 2. `args` are further command-line switches. */
export async function launchChromium(args: string[] = []): Promise<Browser> {
  if (!chromiumPath) throw new Error("Chromium was not found. Install it, or name it in MESHLOOM_CHROMIUM.");
  const { chromium } = await import("playwright-core");
  return chromium.launch({
    executablePath: chromiumPath,
    args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic", ...args],
  });
}
