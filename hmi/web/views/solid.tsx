import { useEffect, useRef, useState } from "preact/hooks";
import { ApiError, localError, path, send } from "../api/client";
import type { Network } from "../api/results";
import type { Problem } from "../api/types/common";
import type { CutView } from "../api/types/jobs";
import { Button } from "../parts/controls";
import { ProblemBox } from "../parts/notices";
import { counted } from "../text";
import type { Stage } from "./scene";
import { slideOf, tracksOf } from "./toolpath";

interface SolidProps {
  job: string;
  cut: CutView | null;
  networks: Network[] | null | undefined;
}

async function partOf({ job, cut, networks }: SolidProps) {
  const scene = await import("./scene");
  if (cut) {
    const tracks = tracksOf(cut);
    return { scene, part: scene.cutPart(slideOf(cut, tracks), tracks) };
  }
  const stl = await (await send("GET", path`/jobs/${job}/design`)).arrayBuffer();
  return { scene, part: scene.printedPart(stl, networks ?? []) };
}

export function SolidView({ job, cut, networks }: SolidProps) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [stage, setStage] = useState<Stage>();
  const [problem, setProblem] = useState<Problem>();
  useEffect(() => {
    let shown: Stage | undefined;
    let wanted = true;
    partOf({ job, cut, networks })
      .then(({ scene, part }) => {
        if (wanted && canvas.current) setStage((shown = scene.show(canvas.current, part)));
      })
      .catch((error: unknown) => {
        const noGl = localError("page", "this browser cannot draw in 3D", "Turn WebGL on.");
        setProblem((error instanceof ApiError ? error : noGl).problem);
      });
    return () => {
      wanted = false;
      shown?.close();
    };
  }, [job, cut, networks]);
  if (problem) return <ProblemBox problem={problem} />;
  const count = (key: keyof Network) =>
    networks?.reduce((sum, one) => sum + one[key].length, 0) ?? 0;
  return (
    <div class="view solid" aria-busy={!stage}>
      <canvas ref={canvas} role="img" aria-label="The part in 3D, with its channels" />
      {count("channels") > 0 && (
        <span class="caption">
          {counted(count("channels"), "channel")} in blue, {counted(count("ports"), "port")} in
          orange
        </span>
      )}
      <div class="row corner">
        <Button act={() => stage?.turn(30)}>Turn</Button>
        <Button label="Zoom out" act={() => stage?.zoom(1 / 1.4)}>
          −
        </Button>
        <Button label="Zoom in" act={() => stage?.zoom(1.4)}>
          +
        </Button>
      </div>
    </div>
  );
}
