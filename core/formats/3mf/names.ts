/** The XML namespaces of 3MF and of the extensions that are understood, by their usual prefix. */
export const NAMESPACES = {
  core: "http://schemas.microsoft.com/3dmanufacturing/core/2015/02",
  m: "http://schemas.microsoft.com/3dmanufacturing/material/2015/02",
  p: "http://schemas.microsoft.com/3dmanufacturing/production/2015/06",
  t: "http://schemas.microsoft.com/3dmanufacturing/trianglesets/2021/07",
} as const;

export const RELATIONSHIPS_PATH = "_rels/.rels";
export const MODEL_RELATIONSHIP = "http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel";
export const USUAL_MODEL_PATH = "3D/3dmodel.model";
/** An object with some colours needs one for every triangle. A base material of this name stands for none. */
export const NO_COLOR = "No colour";
