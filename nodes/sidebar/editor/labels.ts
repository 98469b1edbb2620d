// Places the labels of the satellites in the sky plot, so that they do not overlap.
export type Point = [x: number, y: number];

/** A label is tried below its mark, then above, to the right and to the left. */
const OFFSETS: Point[] = [
  [0, 12],
  [0, -12],
  [16, 0],
  [-16, 0],
];
/** A label's centre must be this far from a mark, and from another label, horizontally or vertically. */
const CLEAR_OF_MARK: Point = [14, 9];
const CLEAR_OF_LABEL: Point = [18, 9];

function isClear([x, y]: Point, others: Point[], [across, down]: Point): boolean {
  return others.every((other) => Math.abs(other[0] - x) >= across || Math.abs(other[1] - y) >= down);
}

/** Returns the offset of each mark's label, or `undefined` if none fits. Such a mark still has its tooltip. */
export function labelOffsets(marks: Point[]): (Point | undefined)[] {
  const labels: Point[] = [];
  return marks.map(([x, y]) =>
    OFFSETS.find(([across, down]) => {
      const place: Point = [x + across, y + down];
      const fits = isClear(place, marks, CLEAR_OF_MARK) && isClear(place, labels, CLEAR_OF_LABEL);
      if (fits) labels.push(place);
      return fits;
    }),
  );
}
