import assert from "node:assert/strict";
import {
  FormatError,
  readMesh,
  type ReadOptions,
  type SvgReadOptions,
} from "../../../../core/formats/public.ts";
import { area, bounds, type Region } from "../../../../core/geometry/outline.ts";
import { faceCountOf, loopsOf, pointsOf } from "../../../../core/repair/face_list.ts";

/** A 200 x 200 mm page whose user units are millimetres from its middle, so that only y changes, in sign. */
export const page = (body: string, root = 'width="200mm" height="200mm" viewBox="-100 -100 200 200"') =>
  `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" ${root}>${body}</svg>`;

export const SQUARE = '<rect width="10" height="10"/>';

export const read = (source: string | Uint8Array, svg?: SvgReadOptions) =>
  readDrawing(source, { format: "svg", svg });

export async function readDrawing(source: string | Uint8Array, options: ReadOptions) {
  const bytes = typeof source === "string" ? new TextEncoder().encode(source) : source;
  const result = await readMesh(bytes, options);
  const { polygons } = result;
  const regions = Array.from({ length: faceCountOf(polygons) }, (_, face): Region => {
    const [outline, ...holes] = loopsOf(polygons, face).map((loop) =>
      pointsOf(polygons, loop).map(([x, y]) => [x, y] as const)
    );
    return { outline, holes };
  });
  return {
    ...result,
    regions,
    area: regions.reduce((sum, region) => sum + area(region), 0),
    holes: regions.map(({ holes }) => holes.length),
    /** Least x and y, then greatest x and y. */
    get box() {
      return Object.values(bounds(regions.flatMap(({ outline }) => outline))).flat();
    },
  };
}

export const areaOf = async (body: string, svg?: SvgReadOptions) => (await read(page(body), svg)).area;

export function assertRefused(promise: Promise<unknown>, code: string, message: RegExp) {
  return assert.rejects(promise, (error) => {
    assert.ok(error instanceof FormatError, String(error));
    assert.match(error.message, message);
    assert.equal(error.code, code);
    return true;
  });
}

const STYLED_PLATE =
  '<rect class="st0" width="100" height="50"/>\n<circle class="st0" cx="30" cy="25" r="10"/>';

/** A 100 x 50 mm plate with a 20 mm hole left of its middle, in the manner of programs that the tests cannot run. */
export const PLATES = {
  plain: `<svg xmlns="http://www.w3.org/2000/svg" width="100mm" height="50mm" viewBox="0 0 100 50">
<path fill-rule="evenodd" d="M0 0H100V50H0z M20 25a10 10 0 1 0 20 0a10 10 0 1 0-20 0z"/>
</svg>`,
  illustrator: `<?xml version="1.0" encoding="iso-8859-1"?>
<!-- Generator: Adobe Illustrator -->
<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd" [
  <!ENTITY ns_svg "http://www.w3.org/2000/svg">
  <!ENTITY ns_ai "urn:illustrator">
]>
<svg xmlns="&ns_svg;" xmlns:i="&ns_ai;" x="0px" y="0px" width="100mm" height="50mm" viewBox="0 0 100 50"
  style="enable-background:new 0 0 100 50;" xml:space="preserve">
<style type="text/css"><![CDATA[
  .st0{fill:#FFFFFF;stroke:#FF0000;stroke-miterlimit:10;}
  .st1,.st2{display:none;}
]]></style>
<switch>
<foreignObject requiredExtensions="&ns_ai;" width="1" height="1"><i:pgfRef/></foreignObject>
<g i:extraneous="self">${STYLED_PLATE}<rect class="st2" width="5" height="5"/></g>
</switch>
</svg>`,
  lightburn: `<?xml version="1.0" encoding="utf-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="100.000mm" height="50.000mm" viewBox="10 -70 100 50">
  <rect transform="matrix(1,0,0,-1,60,-45)" style="stroke:#000000;stroke-width:0.05mm;fill:none" x="-50" y="-25" width="100" height="50"/>
  <ellipse transform="matrix(1,0,0,-1,40,-45)" style="stroke:#000000;stroke-width:0.05mm;fill:none" rx="10" ry="10"/>
</svg>`,
  cad: `<svg xmlns="http://www.w3.org/2000/svg" width="100mm" height="50mm" viewBox="0 -50 100 50">
<g transform="scale(1,-1)" stroke="black">
  <line x1="0" y1="0" x2="100" y2="0"/><line x1="0" y1="50" x2="100" y2="50"/>
  <path d="M100 0L100 50"/><polyline points="0,0 0,50"/>
  <path fill="none" d="M20 25A10 10 0 0 0 40 25"/><path fill="none" d="M19.9999 25A10 10 0 0 1 40 25"/>
</g>
</svg>`,
};
