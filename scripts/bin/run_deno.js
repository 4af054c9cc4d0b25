/** Runs one of the package's programs under Deno: the one that npm installed with it, or else the `PATH`'s. */
import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import process from "node:process";
import { fileURLToPath } from "node:url";

function denoPath() {
  if (process.versions.deno) return process.execPath;
  try {
    // The package's own `deno` command passes on no signal, so a stopped service would leave its server running.
    return createRequire(import.meta.url)("deno/install_api.cjs").runInstall();
  } catch {
    return "deno";
  }
}

export function runDeno(program) {
  const path = fileURLToPath(new URL(`../../dist/${program}`, import.meta.url));
  const child = spawn(denoPath(), ["run", "--allow-all", path, ...process.argv.slice(2)], {
    stdio: "inherit",
    // For server/process/parent.ts. Not this process's id, since a `deno` on the `PATH` may be a wrapper.
    env: { ...process.env, MESHLOOM_PARENT: "command" },
  });
  for (const signal of ["SIGINT", "SIGTERM"]) {
    // On Windows, Ctrl+C reaches both processes, and passing it on would end the child without its clean-up.
    process.on(signal, () => process.platform !== "win32" && child.kill(signal));
  }
  child.on("exit", (code) => process.exit(code ?? 1));
  child.on("error", (error) => {
    console.error(
      `Cannot run Deno (${error.code}). Install it, or install Meshloom with its optional packages.`,
    );
    process.exit(1);
  });
}
