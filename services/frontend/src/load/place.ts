/** Where boxes are and what they weigh, in a loader's terms. */

import type { PlacedBox } from "../api/shapes";
import { size, sum, weight } from "../format/amounts";

/** Left and right are as seen from the door, looking in. */
export function whereItGoes({ x, y, z }: PlacedBox): string {
  return [
    x ? `${size(x)} from the nose` : "at the nose",
    y ? `${size(y)} from the left` : "at the left wall",
    z ? `${size(z)} up` : "on the floor",
  ].join(", ");
}

export function handlingNotes({ max_top_kg, stop }: PlacedBox): string {
  const top = max_top_kg === 0 ? "nothing on top" : max_top_kg !== null && `at most ${weight(max_top_kg)} on top`;
  return [top, stop !== null && `stop ${stop}`].filter(Boolean).join(", ");
}

export function weightOf(boxes: PlacedBox[]): number {
  return sum(boxes.map((box) => box.weight_kg ?? 0));
}

export function centreOfGravity(boxes: PlacedBox[]): { x: number; y: number; z: number } | undefined {
  const total = weightOf(boxes);
  if (!total) return;
  const along = (middle: (box: PlacedBox) => number) =>
    sum(boxes.map((box) => (box.weight_kg ?? 0) * middle(box))) / total;
  return { x: along((b) => b.x + b.dx / 2), y: along((b) => b.y + b.dy / 2), z: along((b) => b.z + b.dz / 2) };
}
