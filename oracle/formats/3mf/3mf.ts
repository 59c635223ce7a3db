import { InputError } from "../../errors.js";
import { excerpt } from "../../text.js";
import { damaged } from "../faults.js";
import { listingOfScene, type Part, partsBy, UNMOVED } from "../scene.js";
import type { Listing } from "../shape.js";
import { MILLIMETRES_IN, type Units } from "../units.js";
import { type Model, modelIn, type Use } from "./model.js";
import { keyOf, Package } from "./package.js";

/** Each unit of 3MF, as a multiple of one of ours. */
const UNIT_NAMES = new Map<string, readonly [number, Units]>([
  ["micron", [1, "um"]],
  ["millimeter", [1, "mm"]],
  ["centimeter", [1, "cm"]],
  ["meter", [1, "m"]],
  ["inch", [1, "in"]],
  ["foot", [12, "in"]],
]);

export function parse(bytes: Buffer): Listing {
  const archive = new Package(bytes);
  const rootKey = archive.rootModel();
  const models = new Map<string, Model>();
  const tally = { points: 0, triangles: 0, parts: 0 };
  const modelAt = (key: string): Model => {
    const model = models.get(key) ?? modelIn(archive.part(key), tally);
    models.set(key, model);
    return model;
  };
  const root = modelAt(rootKey);
  if (root.items.length === 0)
    throw new InputError("it is 3MF whose build is empty. Put the stone on the plate, and export it again.");
  const [multiple, units] = unitOf(root);
  const placed = (uses: readonly Use[], key: string, partAt: (name: string) => Part) =>
    uses.map(({ id, path, placement }) => {
      const home = path === undefined ? key : keyOf(path);
      // Whether a transform between two units is in the one or the other is not agreed.
      if (millimetresIn(modelAt(home)) !== millimetresIn(root)) throw damaged("its parts are in different units");
      return { part: partAt(`${home} ${id}`), placement };
    });
  const objectAt = partsBy((name: string, partAt) => {
    const [key, id] = name.split(" ");
    const object = modelAt(key).objects.get(id);
    if (!object) throw damaged(`it places object ${excerpt(id)}, which it does not define`);
    if (object.isSupport) return { pieces: [], children: [] };
    const { mesh, components } = object;
    const pieces = mesh ? [{ coordinates: mesh.vertices.finish(), triangles: mesh.faces.finish().corners }] : [];
    return { pieces, children: placed(components, key, partAt) };
  });
  const build = { pieces: [], children: placed(root.items, rootKey, objectAt) };
  const children = [{ part: build, placement: UNMOVED.map((value) => value * multiple) }];
  return { ...listingOfScene({ pieces: [], children }), units: root.unit === undefined ? undefined : units };
}

function unitOf({ unit = "millimeter" }: Model): readonly [number, Units] {
  const known = UNIT_NAMES.get(unit.trim().toLowerCase());
  if (!known) throw damaged(`its unit is ${excerpt(unit)}, which 3MF does not know`);
  return known;
}

function millimetresIn(model: Model): number {
  const [multiple, units] = unitOf(model);
  return multiple * MILLIMETRES_IN[units];
}
