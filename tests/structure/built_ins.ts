/** Finds the built-ins that a source file uses, with the parser of `deno lint`. It works only under `deno test`. */

type Node = Deno.lint.Node;

export interface BuiltIns {
  /** The values that it uses and does not declare. For `Math` it names the member, as in `Math.sqrt`. */
  globals: string[];
  /** The names of all members that it reads, of any object. */
  members: string[];
  /** Each use of `**` other than a power of two that is written out, such as `2 ** 30`. */
  powers: string[];
}

/** The fields in which an identifier declares a name, or is part of a pattern that does. */
const DECLARING = ["id", "local", "param", "params", "parameter"];
/** The fields in which an identifier is a mere label, unless it is in square brackets. */
const LABELLING = ["key", "property", "label", "imported", "exported", "meta"];
/** The TypeScript nodes that hold a value. The others hold only types. */
const TYPED_VALUE = /^TS(As|Satisfies|NonNull|Instantiation)Expression$/;

function isIn(node: Node, parent: Node, fields: readonly string[]): boolean {
  return fields.some((field) => [Reflect.get(parent, field)].flat().includes(node));
}

function declares(node: Node): boolean {
  const parent: Node = Reflect.get(node, "parent");
  const inPattern = /^(ArrayPattern|ObjectPattern|RestElement)$/.test(parent.type) ||
    (parent.type === "AssignmentPattern" && parent.left === node) ||
    (parent.type === "Property" && parent.value === node && parent.parent.type === "ObjectPattern");
  return inPattern ? declares(parent) : isIn(node, parent, DECLARING);
}

/** Scopes are not told apart: a name that is declared anywhere in the file counts as declared in all of it. */
export function builtInsOf(file: string, source: string): BuiltIns {
  const declared = new Set<string>();
  const used = new Set<string>();
  const members = new Set<string>();
  const powers: string[] = [];
  const create = ({ sourceCode }: Deno.lint.RuleContext): Deno.lint.LintVisitor => ({
    Identifier(node) {
      const { name, parent } = node;
      if (
        parent.type.startsWith("TS") && !TYPED_VALUE.test(parent.type) &&
        parent.type !== "TSParameterProperty"
      ) return;
      if (declares(node)) declared.add(name);
      else if (
        isIn(node, parent, LABELLING) && !isIn(node, parent, ["value"]) && !Reflect.get(parent, "computed")
      ) members.add(name);
      else {used.add(
          name === "Math" && parent.type === "MemberExpression" ? sourceCode.getText(parent) : name,
        );}
    },
    "BinaryExpression, AssignmentExpression"(node: Deno.lint.BinaryExpression) {
      const text = sourceCode.getText(node);
      if (node.operator.startsWith("**") && !/^2 \*\* \d+$/.test(text)) powers.push(text);
    },
  });
  // The parser drops all that follows a hole in an array pattern, as in `[, second]`.
  const withoutHoles = source.replace(/[[,](?=\s*,)/g, "$&undefined");
  Deno.lint.runPlugin({ name: "structure", rules: { "built-ins": { create } } }, file, withoutHoles);
  return { globals: [...used].filter((name) => !declared.has(name)), members: [...members], powers };
}
