// This module is loaded only when a part is shown, since three.js is most of the pages' size.
import {
  AmbientLight,
  Box3,
  BoxGeometry,
  BufferGeometry,
  CurvePath,
  DirectionalLight,
  DoubleSide,
  EdgesGeometry,
  Group,
  LineBasicMaterial,
  LineCurve3,
  LineSegments,
  Mesh,
  MeshLambertMaterial,
  PerspectiveCamera,
  Scene,
  SphereGeometry,
  TubeGeometry,
  Vector3,
  WebGLRenderer,
} from "three";
import { OrbitControls } from "three/examples/jsm/controls/OrbitControls.js";
import { STLLoader } from "three/examples/jsm/loaders/STLLoader.js";
import type { Network } from "../api/results";
import { themeColour } from "../theme";
import type { SlideBox, Track } from "./toolpath";

const mostOutlinedVertices = 150_000;
const mostTubes = 400;

function glass(geometry: BufferGeometry): Group {
  const look = { color: themeColour("solid"), transparent: true, depthWrite: false };
  const body = new Group().add(
    new Mesh(
      geometry,
      new MeshLambertMaterial({ ...look, opacity: 0.22, flatShading: true, side: DoubleSide }),
    ),
  );
  if (geometry.getAttribute("position").count < mostOutlinedVertices) {
    const lines = new LineBasicMaterial({ ...look, color: themeColour("muted"), opacity: 0.7 });
    body.add(new LineSegments(new EdgesGeometry(geometry, 30), lines));
  }
  return body;
}

export function printedPart(stl: ArrayBuffer, networks: Network[]): Group {
  const part = glass(new STLLoader().parse(stl));
  const leastRadius = new Box3().setFromObject(part).getSize(new Vector3()).length() / 400;
  // Drawn after the glass, which would otherwise grey them.
  const inside = new Group();
  inside.renderOrder = 1;
  const fluid = new MeshLambertMaterial({ color: themeColour("accent"), transparent: true });
  for (const channel of networks.flatMap((one) => one.channels).slice(0, mostTubes)) {
    const points = channel.line_mm.map((point) => new Vector3(...point));
    const line = new CurvePath<Vector3>();
    points.reduce((from, to) => (line.add(new LineCurve3(from, to)), to));
    const radius = Math.max(Math.min(channel.width_um, channel.height_um) / 2000, leastRadius);
    inside.add(new Mesh(new TubeGeometry(line, 8 * points.length, radius, 8), fluid));
  }
  const mouth = new MeshLambertMaterial({ color: themeColour("tool"), transparent: true });
  for (const port of networks.flatMap((one) => one.ports).slice(0, mostTubes)) {
    const ball = new Mesh(new SphereGeometry(Math.max(port.diameter_mm / 4, leastRadius)), mouth);
    ball.position.set(...port.at_mm);
    inside.add(ball);
  }
  return part.add(inside);
}

export function cutPart(slide: SlideBox, tracks: Track[]): Group {
  const box = new BoxGeometry(slide.width, slide.height, slide.thickness)
    .rotateZ((slide.turnDeg * Math.PI) / 180)
    .translate(slide.x, slide.y, -slide.thickness / 2);
  const ends = tracks.flatMap(({ spots, stroke }) =>
    spots
      .flatMap((spot) => [spot, spot])
      .slice(1, -1)
      .map(({ x, y }) => new Vector3(x, y, -stroke.depth_um / 1000)),
  );
  const lines = new LineBasicMaterial({ color: themeColour("accent") });
  return glass(box).add(new LineSegments(new BufferGeometry().setFromPoints(ends), lines));
}

export interface Stage {
  turn: (degrees: number) => void;
  zoom: (factor: number) => void;
  close: () => void;
}

/** It draws only when something changes. */
export function show(canvas: HTMLCanvasElement, part: Group): Stage {
  const renderer = new WebGLRenderer({ canvas, antialias: true, alpha: true });
  const box = new Box3().setFromObject(part);
  const size = box.getSize(new Vector3()).length();
  const centre = box.getCenter(new Vector3());
  const camera = new PerspectiveCamera(30, 1, size / 200, size * 40);
  camera.up.set(0, 0, 1);
  const aspect = Math.min(canvas.clientWidth / Math.max(canvas.clientHeight, 1), 1.3);
  camera.position
    .set(0.35, -0.7, 0.62)
    .setLength((2 * size) / aspect)
    .add(centre);
  const lamp = new DirectionalLight(0xffffff, 1.6);
  lamp.position.set(0.4, -0.6, 1);
  const scene = new Scene().add(part, lamp, new AmbientLight(0xffffff, 1.7));
  const controls = new OrbitControls(camera, canvas);
  controls.target.copy(centre);
  const draw = () => {
    renderer.render(scene, camera);
  };
  const move = (change: (offset: Vector3) => void) => {
    change(camera.position.sub(controls.target));
    camera.position.add(controls.target);
    controls.update();
  };
  controls.update();
  controls.addEventListener("change", draw);
  const resizing = new ResizeObserver(() => {
    renderer.setPixelRatio(devicePixelRatio);
    renderer.setSize(canvas.clientWidth, canvas.clientHeight, false);
    camera.aspect = canvas.clientWidth / Math.max(canvas.clientHeight, 1);
    camera.updateProjectionMatrix();
    draw();
  });
  resizing.observe(canvas);
  return {
    turn: (degrees) => {
      move((offset) => offset.applyAxisAngle(camera.up, (degrees * Math.PI) / 180));
    },
    zoom: (factor) => {
      move((offset) => offset.divideScalar(factor));
    },
    close: () => {
      resizing.disconnect();
      controls.dispose();
      renderer.dispose();
      renderer.forceContextLoss();
    },
  };
}
