import { useRef } from "preact/hooks";
import type { Span } from "../doors/schedule";
import { count, number, share, sum } from "../format/amounts";
import { ticks, when } from "../format/time";
import type { Tone } from "../ui/parts";
import { useWidth } from "../ui/useWidth";

interface Props {
  /** What one point stands for. */
  what: string;
  tone: Tone;
  points: { name: string; time: number; value: number }[];
  span: Span;
  top?: number;
  unit: string;
}

/** A stem for each point, and a line at their mean. */
export function TimeChart({ what, tone, points, span, unit, ...scale }: Props) {
  const plot = useRef<HTMLDivElement>(null);
  const width = useWidth(plot);
  const values = points.map((point) => point.value);
  const most = Math.max(0, ...values);
  const top = scale.top ?? 20 * Math.max(1, Math.ceil(most / 20));
  const mean = sum(values) / values.length;
  const margin = (span.to - span.from) / 50;
  const left = (time: number) => share(time, span.from - margin, span.to + margin);
  const summary = points.length
    ? `${count(points.length, what)}: from ${number(Math.min(...values))} to ${number(most)}${unit}, mean ${number(mean)}${unit} (dashed)`
    : `No ${what} in this period`;
  return (
    <figure class={`chart ${tone}`}>
      <div class="plot" ref={plot} aria-hidden="true">
        {[0, top / 2, top].map((level) => (
          <span key={level} class="level" style={{ bottom: share(level, 0, top) }}>
            <span>{number(level) + unit}</span>
          </span>
        ))}
        {ticks(span.from, span.to, width / 6).map((time) => (
          <span key={time} class="tick" style={{ left: left(time) }}>
            {when(time, span.to)}
          </span>
        ))}
        {points.length > 0 && <span class="level mean" style={{ bottom: share(mean, 0, top) }} />}
        {points.map(({ name, time, value }) => (
          <span
            key={`${time} ${name}`}
            class="stem"
            style={{ left: left(time), height: share(value, 0, top) }}
            title={`${name}, ${when(time, span.to)}: ${number(value)}${unit}`}
          />
        ))}
      </div>
      <figcaption>{summary}</figcaption>
    </figure>
  );
}
