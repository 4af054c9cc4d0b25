/** A temporary folder that removes itself. */
export function tempFolder() {
  const path = Deno.makeTempDirSync({ prefix: "meshloom-test-" });
  return { path, [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }) };
}
