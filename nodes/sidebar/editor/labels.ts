export type Point = [x: number, y: number];

/** Below, above, right, left. */
const OFFSETS: Point[] = [
  [0, 12],
  [0, -12],
  [16, 0],
  [-16, 0],
];
/** How far a label's middle must be from a mark's, and from another label's, across or down. */
const CLEAR_OF_MARK: Point = [14, 9];
const CLEAR_OF_LABEL: Point = [18, 9];

function isClear([x, y]: Point, others: Point[], [across, down]: Point): boolean {
  return others.every((other) => Math.abs(other[0] - x) >= across || Math.abs(other[1] - y) >= down);
}

/** Where each mark's label fits. One with no room goes without, and keeps its tooltip. */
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
