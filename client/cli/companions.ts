import { dirname, isAbsolute, join, relative, sep } from "node:path";

function readWithin(folder: string, name: string): Uint8Array | undefined {
  try {
    const path = Deno.realPathSync(join(folder, name));
    const inner = relative(Deno.realPathSync(folder), path);
    if (inner.split(sep)[0] === ".." || isAbsolute(inner) || !Deno.statSync(path).isFile) return undefined;
    return Deno.readFileSync(path);
  } catch {
    return undefined;
  }
}

/**
 * Finds the files that a model names, such as its `.mtl`, in the model's folder or below and nowhere else.
 * Exporters write paths of their own machine and in any case, so the bare name is tried too.
 */
export function companionsOf(path: string): (name: string) => Uint8Array | undefined {
  const folder = dirname(path);
  return (name) => {
    if (path === "-") return undefined;
    const portable = name.replaceAll("\\", "/");
    const bare = portable.split("/").at(-1)!.toLowerCase();
    const exact = readWithin(folder, portable);
    if (exact) return exact;
    try {
      const sibling = [...Deno.readDirSync(folder)].find((entry) => entry.name.toLowerCase() === bare);
      return sibling && readWithin(folder, sibling.name);
    } catch {
      return undefined;
    }
  };
}
