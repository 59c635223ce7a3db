/** A hollow stone's true surface, laid out for measuring: even sites on it, and patches that stand in for facets. */
import type { CanonicalSurface } from "../../evidence/surface.js";
import { areaNormal, meshArea, spreadOver } from "../../geometry/mesh.js";
import { MeshTree } from "../../geometry/mesh-tree.js";
import { pointAt } from "../../geometry/points.js";
import type { PointSet } from "../../geometry/types.js";
import { unit } from "../../geometry/vector.js";
import { spreadIndices } from "../../matcher/spread.js";
import { Neighbours } from "../measure/neighbours.js";
import { discRadiusMm } from "../measure/surface.js";

const SITES = 10_000;
/** Relief is taken over a disc of this many sites, which is about as far as a coarse re-meshing reaches. */
const SITES_PER_RELIEF = 12;
/** No two patches' middles share a disc of this part of the surface, which makes about 300 of them. */
const PATCH_DISC = 1 / 130;

export interface Skin {
  readonly surface: CanonicalSurface;
  readonly tree: MeshTree;
  readonly areaMm2: number;
  /** Three times the volume over the area. It serves as the stone's radius. */
  readonly radiusMm: number;
  readonly sites: PointSet;
  /** Over the sites, each as a triangle of no size. */
  readonly siteTree: MeshTree;
  readonly normals: PointSet;
  /** How far the surface about each site leaves its tangent plane. Smoothing moves it by a part of that. */
  readonly reliefsMm: Float64Array;
  readonly patchOfSite: Int32Array;
  readonly patchCount: number;
}

export function skinOf(surface: CanonicalSurface): Skin {
  const areaMm2 = meshArea(surface);
  const { triangles, ...sites } = spreadOver(surface, SITES);
  const normals = { dimension: 3, coordinates: new Float64Array(3 * SITES) };
  for (let site = 0; site < SITES; site++)
    normals.coordinates.set(unit(areaNormal(surface, triangles[site])), 3 * site);
  const corners = new Uint32Array(3 * SITES).map((_, corner) => corner / 3);
  return {
    surface,
    tree: new MeshTree(surface),
    areaMm2,
    radiusMm: (3 * surface.volume) / areaMm2,
    sites,
    siteTree: new MeshTree({ vertices: sites.coordinates, triangles: corners }),
    normals,
    reliefsMm: reliefsOf(sites, normals, discRadiusMm({ areaMm2 }, SITES_PER_RELIEF / SITES)),
    ...patchesOf(sites, normals, discRadiusMm({ areaMm2 }, PATCH_DISC)),
  };
}

function reliefsOf(sites: PointSet, { coordinates: normals }: PointSet, radiusMm: number): Float64Array {
  const { coordinates } = sites;
  const neighbours = new Neighbours(coordinates, radiusMm, () => true);
  return new Float64Array(SITES).map((_, site) => {
    let reliefMm = 0;
    for (const other of neighbours.around(pointAt(sites, site), SITES)) {
      let heightMm = 0;
      for (let axis = 0; axis < 3; axis++) {
        heightMm += normals[3 * site + axis] * (coordinates[3 * other + axis] - coordinates[3 * site + axis]);
      }
      reliefMm = Math.max(reliefMm, Math.abs(heightMm));
    }
    return reliefMm;
  });
}

/** Each site that no middle has reached becomes one, and each site joins the nearest middle that faces its way. */
function patchesOf(sites: PointSet, { coordinates: normals }: PointSet, radiusMm: number) {
  const { coordinates } = sites;
  const neighbours = new Neighbours(coordinates, radiusMm, () => true);
  const patchOfSite = new Int32Array(SITES);
  const nearest = new Float64Array(SITES).fill(Infinity);
  let patchCount = 0;
  for (const middle of spreadIndices(SITES, SITES)) {
    if (nearest[middle] < Infinity) continue;
    for (const site of [middle, ...neighbours.around(pointAt(sites, middle), SITES)]) {
      let facing = 0;
      let square = 0;
      for (let axis = 0; axis < 3; axis++) {
        const gap = coordinates[3 * site + axis] - coordinates[3 * middle + axis];
        facing += normals[3 * site + axis] * normals[3 * middle + axis];
        square += gap * gap;
      }
      if (facing < -0.5 || square >= nearest[site]) continue;
      nearest[site] = square;
      patchOfSite[site] = patchCount;
    }
    patchCount++;
  }
  return { patchOfSite, patchCount };
}
