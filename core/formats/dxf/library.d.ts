/** What Meshloom uses of the package `dxf`, which has no types. A field that the file omits is absent. */
export interface Point {
  x?: number;
  y?: number;
  z?: number;
  bulge?: number;
}

export interface Entity extends Point {
  start?: Point;
  end?: Point;
  r?: number;
  /** In radians. */
  startAngle?: number;
  endAngle?: number;
  majorX?: number;
  majorY?: number;
  axisRatio?: number;
  vertices?: Point[];
  closed?: boolean;
  polygonMesh?: boolean;
  polyfaceMesh?: boolean;
  controlPoints?: Point[];
  knots?: number[];
  weights?: number[];
  degree?: number;
  block?: string;
  scaleX?: number;
  scaleY?: number;
  /** In degrees. */
  rotation?: number;
  columnCount?: number;
  rowCount?: number;
  columnSpacing?: number;
  rowSpacing?: number;
  extrusionX?: number;
  extrusionY?: number;
  extrusionZ?: number;
}

export function parseString(text: string): { entities: Entity[] };
/** Red, green and blue, by AutoCAD's colour index. */
export const colors: [number, number, number][];
