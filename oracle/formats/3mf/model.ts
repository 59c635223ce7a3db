/** One model part of a 3MF package: the core specification, and the production extension's paths to other parts. */
import { InputError } from "../../errors.js";
import { excerpt } from "../../text.js";
import { damaged } from "../faults.js";
import { checkLimit } from "../limits.js";
import { FaceList, VertexList } from "../listing.js";
import { type Placement, UNMOVED } from "../scene.js";
import { type Attributes, eachElement } from "./xml.js";

/** An object, placed by the build or as a component of another. */
export interface Use {
  readonly id: string;
  /** The part that defines it, if that is another. */
  readonly path?: string;
  readonly placement: Placement;
}

export interface ModelObject {
  readonly isSupport: boolean;
  mesh?: { readonly vertices: VertexList; readonly faces: FaceList };
  readonly components: Use[];
}

export interface Model {
  unit?: string;
  readonly objects: Map<string, ModelObject>;
  readonly items: Use[];
}

/** What the package has held so far, over all of its parts. */
export interface Tally {
  points: number;
  triangles: number;
  parts: number;
}

/** Elements of extensions that make a shape other than its triangles. */
const UNREAD = new Map([
  ["beamlattice", "a beam lattice"],
  ["booleanshape", "a Boolean shape"],
  ["displacementmesh", "a displacement mesh"],
  ["levelset", "a level set"],
]);

export function modelIn(bytes: Buffer, tally: Tally): Model {
  const model: Model = { objects: new Map(), items: [] };
  let object: ModelObject | undefined;
  const count = (what: keyof Tally) => checkLimit(what, ++tally[what]);
  eachElement(bytes, (name, attributes) => {
    if (name === "vertex" && object?.mesh) {
      count("points");
      object.mesh.vertices.add(numberIn(attributes.x), numberIn(attributes.y), numberIn(attributes.z));
    } else if (name === "triangle" && object?.mesh) {
      count("triangles");
      const { vertices, faces } = object.mesh;
      faces.add([attributes.v1, attributes.v2, attributes.v3].map((text) => cornerIn(text, vertices.count)));
    } else if (name === "mesh" && object) object.mesh = { vertices: new VertexList(), faces: new FaceList() };
    else if (name === "object") {
      count("parts");
      object = { isSupport: attributes.type?.endsWith("support") ?? false, components: [] };
      model.objects.set(attributes.id?.trim() ?? "", object);
    } else if (name === "component" || name === "item") {
      count("parts");
      (name === "item" ? model.items : object?.components)?.push(useOf(attributes));
    } else if (name === "model") model.unit ??= attributes.unit;
    else if (UNREAD.has(name)) {
      throw new InputError(`it is 3MF with ${UNREAD.get(name)}, which is not read. Export the stone as a plain mesh.`);
    }
  });
  return model;
}

function useOf(attributes: Attributes): Use {
  const placement = attributes.transform?.trim() ? attributes.transform.trim().split(/\s+/).map(numberIn) : UNMOVED;
  if (placement.length !== UNMOVED.length) throw damaged(`a transform has ${placement.length} numbers in place of 12`);
  const [, path] = Object.entries(attributes).find(([name]) => name.endsWith(":path")) ?? [];
  return { id: attributes.objectid?.trim() ?? "", path, placement };
}

function numberIn(text: string | undefined): number {
  const value = text?.trim() ? Number(text.replace(",", ".")) : Number.NaN;
  if (!Number.isFinite(value)) throw damaged(`expected a number in its 3MF model, but found ${excerpt(text ?? "")}`);
  return value;
}

function cornerIn(text: string | undefined, vertexCount: number): number {
  const corner = numberIn(text);
  if (Number.isInteger(corner) && corner >= 0 && corner < vertexCount) return corner;
  throw damaged(`a triangle names vertex ${corner}, but they run from 0 to ${vertexCount - 1}`);
}
