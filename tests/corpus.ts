import { join } from "node:path";

/** The folder of real models that `MESHLOOM_CORPUS` names. Tests that need it are ignored without it. */
export const corpus: string | undefined = Deno.env.get("MESHLOOM_CORPUS") || undefined;

/** The path of a model, such as `spot.obj` or `formats/Cube.off`. */
export function corpusPath(name: string): string {
  if (corpus === undefined) throw new Error(`Set MESHLOOM_CORPUS to the folder that holds ${name}.`);
  return join(corpus, name);
}

export function readCorpus(name: string): Uint8Array<ArrayBuffer> {
  return Deno.readFileSync(corpusPath(name));
}
