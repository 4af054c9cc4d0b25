/** Every name that the release exported is still exported: values, types, and the members of each. */
import assert from "node:assert/strict";
import { projectPath, succeed } from "../process.ts";
import { extractRelease, hasRelease } from "./release.ts";

/** For each public module, some names that the listing must find. They show that it reads `deno doc` rightly. */
const MODULES = {
  "core/mod.ts": [
    "value MeshDocument",
    "MeshDocument.edit",
    "MeshDocument.status",
    "type Edit",
    "ImportResult.id",
    "AnchorPlace.vertex",
    'DocumentStatus "ready"',
    "value geometry",
  ],
  "client/mod.ts": ["value connect", "Room.saved", "ConnectionError.code", 'SaveState "saved"'],
  "server/mod.ts": ["value startServer", "type Server", "ServerOptions.compactEdits"],
};

/** What is read here of the output of `deno doc --json`. */
interface DocSymbol {
  name: string;
  declarations: { kind: string; declarationKind: string; def: Definition }[];
}
interface Definition {
  properties?: Member[];
  methods?: Member[];
  extends?: DocType[] | string;
  tsType?: DocType;
  elements?: DocSymbol[];
}
type Member = { name: string; isStatic?: boolean; accessibility?: string };
type DocType =
  | { kind: "union" | "intersection"; value: DocType[] }
  | { kind: "parenthesized"; value: DocType }
  | { kind: "typeLiteral"; value: Definition }
  | { kind: "typeRef"; value: { typeName: string } }
  | { kind: "literal"; repr: string };

/** Lists a module's exports, as in `MODULES`. A member counts wherever it is declared, so it may move to a base type. */
async function exportedNames(root: string, module: string): Promise<Set<string>> {
  const { nodes } = JSON.parse(await succeed(Deno.execPath(), ["doc", "--json", module], { cwd: root }));
  const [{ symbols }] = Object.values<{ symbols: DocSymbol[] }>(nodes);
  const names = new Set<string>();

  function addMembers(owner: string, def: Definition): void {
    for (const { name, isStatic, accessibility } of [...def.properties ?? [], ...def.methods ?? []]) {
      if (accessibility !== "private") names.add(`${owner}.${isStatic ? "static " : ""}${name}`);
    }
    for (const base of Array.isArray(def.extends) ? def.extends : []) addMembersOfType(owner, base);
    if (def.tsType) addMembersOfType(owner, def.tsType);
  }

  function addMembersOfType(owner: string, type: DocType): void {
    if (type.kind === "union" || type.kind === "intersection") {
      for (const part of type.value) addMembersOfType(owner, part);
    } else if (type.kind === "parenthesized") {
      addMembersOfType(owner, type.value);
    } else if (type.kind === "typeLiteral") {
      addMembers(owner, type.value);
    } else if (type.kind === "literal") {
      names.add(`${owner} ${JSON.stringify(type.repr)}`);
    } else if (type.kind === "typeRef") {
      const named = symbols.find(({ name }) => name === type.value.typeName);
      for (const { def } of named?.declarations ?? []) addMembers(owner, def);
    }
  }

  function addSymbols(list: DocSymbol[], prefix: string): void {
    for (const { name, declarations } of list) {
      for (const { kind, def, declarationKind } of declarations) {
        if (declarationKind === "private") continue;
        if (["class", "interface", "typeAlias"].includes(kind)) names.add(`type ${prefix}${name}`);
        if (kind === "namespace") addSymbols(def.elements!, `${prefix}${name}.`);
        else if (kind === "reference") names.add(`type ${prefix}${name}`);
        else addMembers(prefix + name, def);
      }
    }
  }
  addSymbols(symbols, "");

  // `deno doc` cannot tell a class from one that is exported only as a type, so the values come from running it.
  const program = `
    for (const [name, value] of Object.entries(await import("./${module}"))) {
      console.log(name);
      if (value?.[Symbol.toStringTag] === "Module") for (const key in value) console.log(name + "." + key);
    }`;
  const values = await succeed(Deno.execPath(), ["eval", program], { cwd: root });
  for (const name of values.trim().split("\n")) names.add(`value ${name}`);
  return names;
}

Deno.test("every released name is still exported", { ignore: !hasRelease }, async (t) => {
  using release = await extractRelease();
  for (const [module, samples] of Object.entries(MODULES)) {
    await t.step(module, async () => {
      const released = await exportedNames(release.path, module);
      assert.deepEqual(samples.filter((name) => !released.has(name)), [], "The listing misses names.");
      const today = await exportedNames(projectPath(), module);
      assert.deepEqual([...released.difference(today)], []);
    });
  }
});
