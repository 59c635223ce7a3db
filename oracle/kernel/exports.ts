/** A place in the kernel's memory: the `byteOffset` of an array that the kernel gave out. */
type Address = number;

/** What assembly/index.ts exports. Each function is described where it is written. */
export interface KernelExports {
  setBody(dimension: number, facetCount: number, rowPairs: Address): void;
  buildAtlas(chart: Address, scratch: Address, pages: Address): Address;
  locate(points: Address, count: number, map: Address, distances: Address, facets: Address): void;
  stepFit(points: Address, count: number, fit: Address, clip: number, distances: Address, facets: Address): void;

  reframe(points: Address, count: number, matrix: Address, origin: Address): void;
  measureBounds(points: Address, count: number, bounds: Address): void;
  furthestAlong(points: Address, count: number, direction: Address): number;
  nearest(pairs: Address, pairCount: number, target: Address): number;
  limitByChords(points: Address, count: number, place: Address, thickness: number): void;
  listExtremes(
    distances: Address,
    facets: Address,
    count: number,
    sign: number,
    least: number,
    list: Address,
    room: number,
  ): number;
  listBeyond(values: Address, facets: Address, count: number, lows: Address, highs: Address, list: Address): number;

  widenBounds(points: Address, count: number, bounds: Address): void;
  roundAxis(
    points: Address,
    count: number,
    axis: number,
    factor: number,
    origin: number,
    limit: number,
    out: Address,
  ): number;
  sortDistinct(points: Address, count: number, scratch: Address): number;
  centreAxis(points: Address, count: number, axis: number): number;
  divide(wholes: Address, length: number, divisor: number, out: Address): void;

  setSurface(records: Address, links: Address): void;
  position(points: Address, count: number, fit: Address, positions: Address): void;
  deviate(distances: Address, facets: Address, count: number, scale: number, deviations: Address): void;
  undistort(positions: Address, count: number, distortion: Address): void;
  settle(
    positions: Address,
    facets: Address,
    deviations: Address,
    count: number,
    wereMoved: boolean,
    lift: number,
  ): void;
  sumGroups(
    positions: Address,
    facets: Address,
    deviations: Address,
    groups: Address,
    count: number,
    sums: Address,
  ): void;

  multiply(left: Address, right: Address, out: Address, rows: number, inner: number, columns: number): void;
  gram(matrix: Address, weights: Address, out: Address, rows: number, columns: number): void;
  dotRows(left: Address, right: Address, stride: number, out: Address, rows: number, columns: number): void;

  cover(sweep: Address, chart: number): void;
  spinAt(sweep: Address, solution: Address, axis: number): number;
  writeLinearMap(sweep: Address, solution: Address, map: Address): void;
  writeRow(
    sweep: Address,
    line: Address,
    note: Address,
    point: Address,
    facet: number,
    sign: number,
    slack: number,
  ): void;
  prove(sweep: Address, program: Address, notes: Address, cap: number, target: number, rounding: number): number;

  setSweep(sweep: Address, culprits: Address): void;
  slackOf(point: Address, facet: number, limit: number): number;
  listRivals(point: Address, facet: number, list: Address, room: number): number;
  lowestCeiling(points: Address, count: number, most: number): number;
  listLowest(
    points: Address,
    distances: Address,
    facets: Address,
    count: number,
    most: number,
    list: Address,
    room: number,
  ): number;

  restart(program: Address): void;
  solve(program: Address, rowCount: number, tolerance: number): number;
}
