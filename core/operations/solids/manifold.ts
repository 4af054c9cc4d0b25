/** Loads manifold-3d on request, so that a program without booleans runs no WebAssembly. */
import type { ManifoldToplevel } from "manifold-3d";
import { Refusal } from "../../mesh/refusal.ts";

/** Where the WebAssembly for booleans comes from. */
export interface SolidsOptions {
  /** The URL of `manifold.wasm` from the package `manifold-3d`. Deno and Node find it by themselves; a bundle cannot. */
  wasmUrl?: string | URL;
  /** In a bundle, `() => import("manifold-3d")`. Deno and Node import the package by themselves. */
  importManifold?: () => Promise<unknown>;
}

type ManifoldPackage = { default(settings?: { locateFile(): string }): Promise<ManifoldToplevel> };

/**
 * A bundler does not follow an import by a variable. The package's script names `node:module`, which would stop the
 * bundling of every browser application, also of those that use no booleans.
 */
const PACKAGE_NAME: string = "manifold-3d";

let loaded: ManifoldToplevel | undefined;
let loading: Promise<void> | undefined;

/**
 * Loads what `boolean`, and cuts with `through` or `depth`, need. Plain `edit` and `whyNot` take them from then on.
 * `editAsync` calls this by itself. After a failure, the next call tries again.
 */
export function loadSolids(
  { wasmUrl, importManifold = () => import(/* webpackIgnore: true */ /* @vite-ignore */ PACKAGE_NAME) }:
    SolidsOptions = {},
): Promise<void> {
  return loading ??= (async () => {
    const { default: instantiate } = await importManifold() as ManifoldPackage;
    const module = await instantiate(
      wasmUrl === undefined ? undefined : { locateFile: () => String(wasmUrl) },
    );
    module.setup();
    loaded = module;
  })().catch((cause) => {
    loading = undefined;
    throw new Error(`Cannot load manifold.wasm, which booleans need: ${cause?.message ?? cause}`, { cause });
  });
}

export function manifoldModule(): ManifoldToplevel {
  if (loaded) return loaded;
  throw new Refusal(
    "not-loaded",
    "it needs WebAssembly that is not loaded yet; use `await doc.editAsync(edit)`, or `await loadSolids()` first",
  );
}
