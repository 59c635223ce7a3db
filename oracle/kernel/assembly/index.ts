// The kernel's exports. ../exports.ts declares the same functions for the host.

export { buildAtlas } from "./atlas";
export { setBody } from "./body";
export { limitByChords } from "./chords";
export { stepFit } from "./fit";
export { locate } from "./locate";
export { furthestAlong, measureBounds, nearest, reframe } from "./points";
export { dotRows, gram, multiply } from "./product";
export { prove, writeRow } from "./proof";
export { listBeyond, listExtremes } from "./shortlist";
export { restart, solve } from "./simplex";
export { listLowest, listRivals, lowestCeiling, setSweep, slackOf } from "./slack";
export { deviate, position, setSurface, settle, sumGroups, undistort } from "./surface";
export { cover, spinAt, writeLinearMap } from "./sweep";
export { centreAxis, divide, roundAxis, sortDistinct, widenBounds } from "./whole";
