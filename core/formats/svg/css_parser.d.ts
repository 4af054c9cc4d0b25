// @ts-types="@types/css-tree"
import type { parse } from "css-tree";

declare const parser: typeof parse;
export default parser;
