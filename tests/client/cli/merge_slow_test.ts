/** `diff` and `merge`, and the lines of the guide that make `merge` a merge driver of git. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { type Edit, readMesh, writeMesh } from "../../../core/mod.ts";
import { facesOnlyIn, scrambled } from "../../core/diff/other_programs.ts";
import { peer, send } from "../../core/network.ts";
import { Random } from "../../core/random.ts";
import { documentOf, grid } from "../../core/shapes.ts";
import { launch, projectPath, succeed } from "../../process.ts";
import { findProgram } from "../../programs.ts";
import { folderWith } from "./local_files.ts";

const { doc: base, f } = documentOf(grid(6, false));
const poke: Edit = { op: "poke", faces: [f[7]] };
const tower: Edit = { op: "extrude", faces: [f[28]], distance: 2 };
const inset: Edit = { op: "inset", faces: [f[7]], distance: 0.2 };

function shapeAfter(...edits: Edit[]) {
  const copy = peer(9);
  send(base, copy);
  for (const edit of edits) copy.edit(edit);
  return scrambled(copy.mesh.toPolygons(), new Random(edits.length));
}

const fileAfter = (...edits: Edit[]) => writeMesh(shapeAfter(...edits), { format: "obj" });

Deno.test("diff fails only where the shapes differ, and names the places", async () => {
  const stl = await writeMesh(shapeAfter(), { format: "stl" });
  using folder = folderWith({ "a.obj": await fileAfter(), "a.stl": stl, "b.obj": await fileAfter(poke) });
  assert.equal((await folder.run("diff a.obj a.stl")).code, 0);
  const { code, stdout } = await folder.run("diff a.obj b.obj");
  assert.equal(code, 1);
  assert.match(stdout, /^At \(1\.\d+, 1\.\d+, 0\): 1 face removed, 4 added, 0 vertices moved\.\n$/);
  assert.equal((await folder.run("merge a.obj a.obj b.obj")).code, 2);
});

Deno.test(
  { name: "git merges two branches of a model through the driver", ignore: !findProgram("git") },
  async () => {
    const cwd = Deno.makeTempDirSync();
    const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.com"];
    const git = (...words: string[]) => succeed("git", [...identity, ...words], { cwd });
    const commit = async (branch: string, ...edits: Edit[]) => {
      await git("checkout", "-q", "-b", branch, ...edits.length > 0 ? ["base"] : []);
      Deno.writeFileSync(join(cwd, "my part.obj"), await fileAfter(...edits));
      await git("add", ".");
      await git("commit", "-qm", branch);
    };
    const merged = async () => (await readMesh(Deno.readFileSync(join(cwd, "my part.obj")))).polygons;
    try {
      await git("init", "-q");
      const [, lines] = Deno.readTextFileSync(projectPath("docs/guide/other-programs.md")).match(
        /```sh\n(git config[^`]*)```/,
      )!;
      const program = `${Deno.execPath()} run -A --deny-net -c ${projectPath("deno.json")} ${
        projectPath("client/cli/main.ts")
      }`;
      await succeed("sh", ["-ec", lines.replace('"meshloom merge', `"${program} merge`)], { cwd });
      await commit("base");
      await commit("inset", inset);
      await commit("tower", tower);
      await commit("poke", poke);

      await git("merge", "-q", "--no-edit", "tower");
      const both = shapeAfter(poke, tower);
      assert.deepEqual([facesOnlyIn(await merged(), both), facesOnlyIn(both, await merged())], [[], []]);

      const { code, stdout } = await launch("git", [...identity, "merge", "--no-edit", "inset"], { cwd })
        .ended;
      assert.equal(code, 1);
      assert.match(stdout, /Conflict at \(1\.\d+, 1\.\d+, 0\)/);
      assert.deepEqual(facesOnlyIn(both, await merged()), []);
      assert.deepEqual(facesOnlyIn(shapeAfter(inset, tower), await merged()), []);
      assert.equal(await git("status", "--short"), 'UU "my part.obj"\n');
    } finally {
      Deno.removeSync(cwd, { recursive: true });
    }
  },
);
