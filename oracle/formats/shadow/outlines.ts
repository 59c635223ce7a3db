/** A shadow scanner's measurements: for each view its direction, and the chain of sides that bounds the shadow. */
import { norm, unit } from "../../geometry/vector.js";
import { grouped } from "../../text.js";
import { cutShort } from "../faults.js";
import { checkLimit, MAX_COORDINATE } from "../limits.js";
import { Lines } from "../lines.js";
import type { PointsShape } from "../shape.js";
import { shapeCasting } from "./solid.js";
import type { Side, View } from "./views.js";

/** Confidence is written as 1, to a few decimals. */
const CERTAIN = 0.999;

export function parse(bytes: Buffer): PointsShape {
  const lines = new Lines(bytes, { comments: true });
  if (!lines.next()) throw cutShort("before the count of its views");
  const count = lines.whole(0);
  const views: View[] = [];
  let sideCount = 0;
  while (views.length < count) {
    const place = `after ${grouped(views.length)} of its ${grouped(count)} views`;
    if (!lines.next()) throw cutShort(place);
    if (lines.count !== 4 && lines.count !== 5) throw lines.tooShort("expected a view's count of sides and direction");
    const size = lines.whole(lines.count - 4);
    const direction = [3, 2, 1].map((back) => finiteOn(lines, lines.count - back));
    if (norm(direction) === 0) throw lines.fault("the view has no direction");
    sideCount += Math.max(1, size);
    checkLimit("sides of outlines", sideCount);
    views.push({ direction: unit(direction), sides: Array.from({ length: size }, () => readSide(lines, place)) });
  }
  if (lines.next()) throw lines.fault(`there are more views than the ${grouped(count)} announced`);
  return shapeCasting(views);
}

/** Eight numbers on as many lines as they take: confidence, kind, start and end. */
function readSide(lines: Lines, place: string): Side {
  const numbers: number[] = [];
  while (numbers.length < 8) {
    if (!lines.next()) throw cutShort(place);
    for (let field = 0; field < lines.count; field++) numbers.push(finiteOn(lines, field));
    if (![2, 5, 8].includes(numbers.length)) throw lines.tooShort("expected a side's confidence, kind, start and end");
  }
  const [confidence, kind] = numbers;
  return { start: numbers.slice(2, 5), end: numbers.slice(5), isTrusted: kind === 0 && confidence > CERTAIN };
}

function finiteOn(lines: Lines, field: number): number {
  const value = lines.number(field);
  if (!(Math.abs(value) <= MAX_COORDINATE)) throw lines.expected("a finite number", field);
  return value;
}
