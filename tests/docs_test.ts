/** The manual stays true: its links lead somewhere, and its examples compile and, where they can, run. */
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import config from "../deno.json" with { type: "json" };
import { startSite } from "./client/site.ts";
import { launch, projectPath, succeed } from "./process.ts";

/** What a fragment may take for granted, as its page introduces these earlier. */
const GIVEN = {
  doc: 'import("@meshloom/meshloom").MeshDocument',
  mesh: 'import("@meshloom/meshloom").Mesh',
  room: 'import("@meshloom/meshloom/client").Room',
};
/** What TypeScript says of a fragment's other free names, and of the callbacks passed to them. */
const FREE_NAME = /^TS(2304|2552|18004|7006|7031) /;
/** An example that needs a file, a browser or a server of its own choosing is only compiled. */
const NEEDS_MORE =
  /readFile|readTextFile|indexeddb|example\.com|fetch\(|startServer\((?![^)]*port: 0)|:(?!8787)\d{4}\b/;

function filesIn(folder: string, ending: RegExp) {
  return readdirSync(projectPath(folder), { recursive: true, encoding: "utf8" })
    .filter((name) => ending.test(name)).map((name) => join(folder, name));
}

const read = (name: string) => readFileSync(projectPath(name), "utf8");
const pages = [
  ...readdirSync(projectPath()).filter((name) => name.endsWith(".md")),
  ...filesIn("docs", /\.md$/),
];
const proseOf = (page: string) => read(page).replace(/^ *```[^]*?^ *```/gm, "");

function headingsOf(page: string) {
  return [...proseOf(page).matchAll(/^#+ (.*)/gm)]
    .map(([, title]) => title.toLowerCase().replace(/[^\p{L}\p{N} _-]/gu, "").replaceAll(" ", "-"));
}

Deno.test("every relative link leads to a file, and to a heading if it names one", () => {
  const links = pages.flatMap((page) =>
    [...proseOf(page).replace(/`[^`\n]*`/g, "").matchAll(/(?:\]\(|(?:src|srcset|href)=")([^)"\s]+)/g)]
      .map(([, link]) => ({ page, link }))
  ).filter(({ link }) => !/^[a-z]+:/.test(link));
  assert.ok(links.length > 0);
  const broken = links.filter(({ page, link }) => {
    const [path, heading] = link.split("#");
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(projectPath(target)) ||
      (heading && target.endsWith(".md") && !headingsOf(target).includes(heading));
  });
  assert.deepEqual(broken, []);
});

Deno.test("every task that the manual names exists", () => {
  const named = pages.flatMap((page) =>
    [...read(page).matchAll(/deno task ([a-z][\w:-]*)/g)].map(([, task]) => task)
  );
  assert.ok(named.length > 0);
  assert.deepEqual(named.filter((task) => !(task in config.tasks)), []);
});

function examplesIn(file: string) {
  const text = file.endsWith(".md") ? read(file) : read(file).replace(/^ *\* ?/gm, "");
  return [...text.matchAll(/^ *```ts\n([^]*?)^ *```/gm)].map(({ 1: code, index }) => ({
    place: `${file}:${text.slice(0, index).split("\n").length}`,
    code,
  }));
}

/** Adds the imports and givens that an example leaves out, and points its imports at the checkout. */
async function complete(code: string) {
  const bare = code.replace(/\/\/ .*|"[^"\n]*"/g, "");
  const isFree = (name: string) =>
    new RegExp(`(?<![.\\w])${name}\\b(?!:)`).test(bare) &&
    !new RegExp(`\\b(import|const|let)\\b[^=;]*\\b${name}\\b`).test(bare);
  const givens = Object.entries(GIVEN).filter(([name]) => isFree(name));
  let source = code + givens.map(([name, type]) => `declare const ${name}: ${type};\n`).join("");
  for (const [subpath, path] of Object.entries(config.exports)) {
    const url = pathToFileURL(projectPath(path)).href;
    source += `import { ${Object.keys(await import(url)).filter(isFree).join(", ")} } from "${url}";\n`;
    for (const spelling of [config.name + subpath.slice(1), path, `.${path}`]) {
      source = source.replaceAll(`"${spelling}"`, `"${url}"`);
    }
  }
  return { source, isWhole: givens.length === 0 };
}

Deno.test("the examples of the manual and the doc comments compile, and the self-contained ones run", async () => {
  await using site = await startSite();
  const sources = ["core", "client", "server"].flatMap((folder) => filesIn(folder, /\.ts$/));
  const examples = await Promise.all(
    [...pages, ...sources].flatMap(examplesIn).map(async (example) => {
      const { source, isWhole } = await complete(example.code);
      const name = `${example.place.replace(/\W/g, "_")}.ts`;
      await Deno.writeTextFile(
        join(site.folder, name),
        source.replaceAll("127.0.0.1:8787", new URL(site.url).host),
      );
      return { ...example, name, isWhole };
    }),
  );

  const flags = ["--quiet", "--config", projectPath("deno.json")];
  const cwd = site.folder;
  const names = examples.map(({ name }) => name);
  const { code, stderr } = await launch(Deno.execPath(), ["check", ...flags, ...names], { cwd }).ended;
  const errors = stderr.split(/^(?=TS\d+ )/m).filter((error) => error.startsWith("TS"));
  assert.equal(code === 0, errors.length === 0, stderr);
  const faults = errors.filter((error) => {
    const example = examples.find(({ name }) => error.includes(`/${name}:`));
    if (example) example.isWhole = false;
    return !example || !FREE_NAME.test(error);
  });
  assert.equal(faults.join(""), "");

  const runnable = examples.filter(({ isWhole, code }) => isWhole && !NEEDS_MORE.test(code));
  assert.ok(runnable.some(({ code }) => code.includes("connect(")));
  const program = runnable.map(({ name }) => `await import("./${name}");\n`).join("") + "Deno.exit();";
  await Deno.writeTextFile(join(cwd, "all.ts"), program);
  const permissions = [
    "--allow-net=127.0.0.1",
    "--allow-read",
    `--allow-write=${cwd}`,
    "--allow-env",
    "--allow-sys",
  ];
  await succeed(Deno.execPath(), ["run", ...flags, ...permissions, "all.ts"], { cwd, env: { TMPDIR: cwd } });
  assert.ok((await site.info("bracket")).faces > 0);
});
