// What a count measures, and its mean. The kinds of count are described by the server, in
// data/scouting_kinds.py, so no module here needs to know their names.
/** @import { Count, Way } from "../types.js" */
import { SETUP } from "../setup.js";

/** @param {{ kind: string }} countOrWay */
export const kindOf = ({ kind }) => SETUP.kinds[kind];

/** Whether this is the pest's total, with no stages or sizes told apart. @param {Way} way */
export const isPestTotal = (way) => kindOf(way).measure === "individuals" && !kindOf(way).stage;

/** @param {number[]} values */
export const sum = (values) => values.reduce((total, value) => total + value, 0);

/** The mean in one sampling unit. For a share, it runs from 0 to 1. @param {Count} count */
export const meanOf = ({ mean, points = [], sizes = [] }) =>
  mean ?? sum(points) / (sum(sizes) || points.length);
