import type { Polygons } from "../../mesh/polygons.ts";
import type { Operation } from "../operation.ts";
import { polygonsCodec } from "../polygons_codec.ts";
import { importOperation } from "./import.ts";

export const addPrimitiveOperation: Operation<Polygons> = {
  name: "addPrimitive",
  code: 20,
  verb: "add the shape",
  codec: polygonsCodec,

  apply(polygons, edit): void {
    importOperation.apply({ polygons, replace: false }, edit);
  },
};
