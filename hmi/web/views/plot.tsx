import { useEffect, useRef } from "preact/hooks";
import uPlot from "uplot";
import { useStore } from "../store";
import { shownTheme, themeColour } from "../theme";

export interface Series {
  title: string;
  xLabel: string;
  yLabel: string;
  x: number[];
  y: number[];
}

export function Plot({ series }: { series: Series }) {
  const box = useRef<HTMLDivElement>(null);
  const theme = useStore(shownTheme);
  useEffect(() => {
    const parent = box.current;
    if (!parent) return;
    const line = { stroke: themeColour("line"), width: 1 };
    const font = "13px system-ui, sans-serif";
    const axis = { stroke: themeColour("muted"), grid: line, ticks: line, font, labelFont: font };
    const incrs = [1, 10, 100, 1e3, 1e4, 1e5].flatMap((power) => [power, 2 * power, 5 * power]);
    const size = () => ({ width: parent.clientWidth, height: 210 });
    const plot = new uPlot(
      {
        ...size(),
        legend: { show: false },
        cursor: { show: false },
        scales: { x: { time: false }, y: { range: (_plot, _low, high) => [0, 1.1 * high || 1] } },
        axes: [
          { ...axis, label: series.xLabel, incrs, size: 30, labelSize: 20 },
          { ...axis, label: series.yLabel, labelSize: 20 },
        ],
        series: [{}, { stroke: themeColour("accent"), width: 2 }],
      },
      [series.x, series.y],
      parent,
    );
    const resizing = new ResizeObserver(() => {
      plot.setSize(size());
    });
    resizing.observe(parent);
    return () => {
      resizing.disconnect();
      plot.destroy();
    };
  }, [series, theme]);
  return (
    <figure class="plot">
      <figcaption>{series.title}</figcaption>
      <div ref={box} role="img" aria-label={`${series.yLabel} against ${series.xLabel}`} />
    </figure>
  );
}
