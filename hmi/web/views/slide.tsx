import type { ComponentChildren } from "preact";
import { useMemo } from "preact/hooks";
import type { CutView } from "../api/types/jobs";
import { fixed } from "../text";
import { slideOf, type Stance, type Track } from "./toolpath";

interface SlideProps {
  cut: CutView;
  tracks: Track[];
  stance: Stance;
  /** Paths that turn with the slide. */
  children?: ComponentChildren;
}

/** The slide on its spindle as the tool sees it. */
export function SlideView({ cut, tracks, stance, children }: SlideProps) {
  const { slide, outline } = useMemo(
    () => ({
      slide: slideOf(cut, tracks),
      outline: [...new Set(tracks.map((track) => track.svg))].join(""),
    }),
    [cut, tracks],
  );
  const radius = Math.hypot(slide.x, slide.y) + Math.hypot(slide.width, slide.height) / 2;
  const edge = 1.08 * radius;
  const unit = radius / 100;
  const layer = (parts: ComponentChildren, turns: boolean) => (
    <svg
      class={turns ? "turns" : undefined}
      style={turns ? { transform: `rotate(${-stance.turnDeg % 360}deg)` } : undefined}
      viewBox={`${-edge} ${-edge} ${2 * edge} ${2 * edge}`}
    >
      <g transform="scale(1 -1)" stroke-width={1.2 * unit}>
        {parts}
      </g>
    </svg>
  );
  const thinned = cut.strokes.length < cut.stroke_count;
  // The strokes have a layer of their own, which the browser turns without drawing it again.
  return (
    <div class="view slide">
      <div role="img" aria-label="The tool on the turning slide">
        {layer(
          <>
            <circle class="chuck" r={1.03 * radius} />
            <rect
              class="stock"
              transform={`translate(${slide.x} ${slide.y}) rotate(${slide.turnDeg})`}
              x={-slide.width / 2}
              y={-slide.height / 2}
              width={slide.width}
              height={slide.height}
            />
            <circle class="mark" cx={0.96 * radius} r={2 * unit} />
            <path class="planned" d={outline} />
          </>,
          true,
        )}
        {children && layer(children, true)}
        {layer(
          <path
            class="tool"
            transform={`translate(${stance.toolX} ${stance.toolY}) scale(${unit})`}
            d="M0 0l6 -13l-6 -6l-6 6z"
          />,
          false,
        )}
      </div>
      <span class="caption">
        Turned {fixed(stance.turnDeg, 1)}°
        {thinned && ` · ${cut.strokes.length} of ${cut.stroke_count} strokes shown`}
      </span>
    </div>
  );
}
