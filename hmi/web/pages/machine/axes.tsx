import { useState } from "preact/hooks";
import type { AxisSheet, Machine } from "../../api/types/machines";
import { Segments } from "../../parts/controls";
import { fixed, rounded } from "../../text";
import { type Console, reading, unitOf } from "./console";
import { JogButton } from "./jog-button";

const steps = ["0.001", "0.01", "0.1", "1", "10"];
const heldStepsPerSecond = 5;

const usualAxes: Record<Machine["kind"], AxisSheet[]> = {
  printer: [{ axis: "z" }],
  lathe: (["x", "y", "z", "b", "c"] as const).map((axis) => ({ axis })),
};

export function Axes({ desk }: { desk: Console }) {
  const { machine, sheet } = desk;
  const [stepText, setStep] = useState("0.1");
  const step = Number(stepText);
  const axes = sheet?.axes ?? usualAxes[machine.kind];
  const jogs = sheet?.can_jog === true && !machine.run;
  return (
    <section class="card stack tight" aria-label="Position">
      {axes.map(({ axis, ...limits }) => {
        const unit = unitOf(axis);
        const speed = Math.min(heldStepsPerSecond * step, (limits[`speed_${unit}_s`] ?? 10) / 2);
        const decimals = unit === "deg" ? 3 : 4;
        const offset = reading(machine.work_offset, axis);
        return (
          <div key={axis} class="axis row">
            <b>{axis.toUpperCase()}</b>
            <div class="grow reading value">
              <output aria-label={`${axis.toUpperCase()} position`} aria-live="off">
                {machine.homed ? fixed(reading(machine.work_position, axis), decimals) : "?"}
              </output>
              {offset !== 0 && (
                <small>machine {fixed(reading(machine.position, axis), decimals)}</small>
              )}
            </div>
            <span class="unit muted">{unit === "deg" ? "°" : unit}</span>
            {jogs && <JogButton desk={desk} axis={axis} step={-step} speed={-speed} />}
            {jogs && <JogButton desk={desk} axis={axis} step={step} speed={speed} />}
          </div>
        );
      })}
      {jogs && (
        <>
          <Segments label="Size of a step" value={stepText} set={setStep} choices={steps} />
          <small class="muted">
            A tap moves {stepText}. Holding moves up to {rounded(heldStepsPerSecond * step, 3)} a
            second.
          </small>
        </>
      )}
    </section>
  );
}
