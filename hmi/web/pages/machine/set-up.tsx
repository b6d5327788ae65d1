import { useState } from "preact/hooks";
import { call, path } from "../../api/client";
import type { Controller, MachineLoad, MachineSheet } from "../../api/types/machines";
import { Check, Form, Input, Select } from "../../parts/controls";
import { Card, Table } from "../../parts/display";
import { tell, Warnings } from "../../parts/notices";
import { parseNumber } from "../../text";
import { command, type Console, idleBar, isAboutWear, unitOf } from "./console";

interface SetUpProps {
  desk: Console;
  sheet: MachineSheet;
}

function TouchOff({ desk, sheet }: SetUpProps) {
  const [axis, setAxis] = useState("z");
  const [value, setValue] = useState("0");
  const linear = sheet.axes.filter((one) => unitOf(one.axis) === "mm");
  const touch = async () => {
    await command(desk.machine, "touch-off", { axis, work_mm: parseNumber(value) ?? value });
    tell(`${axis.toUpperCase()} now reads ${value} mm here.`);
  };
  return (
    <Card title="Touch-off">
      <p class="muted">Jog until it touches, then say what the axis is to read there.</p>
      <Form inline bar={idleBar(desk)} submit="Touch off" act={touch}>
        <Select
          label="Axis"
          value={axis}
          set={setAxis}
          choices={linear.map((one) => [one.axis, one.axis.toUpperCase()])}
        />
        <Input label="Reads (mm)" numeric required value={value} set={setValue} />
      </Form>
    </Card>
  );
}

function TestPattern({ desk, sheet }: SetUpProps) {
  const [pattern, setPattern] = useState(sheet.test_patterns[0] ?? "");
  const [time, setTime] = useState("5");
  const light = () =>
    command(desk.machine, "test-pattern", { pattern, time_s: parseNumber(time) ?? time });
  return (
    <Card title="Test pattern">
      <p class="muted">It lights where the plate stands. Take the vat out, and shield your eyes.</p>
      <Form inline bar={idleBar(desk)} submit="Light it" act={light}>
        <Select label="Pattern" value={pattern} set={setPattern} choices={sheet.test_patterns} />
        <Input label="For (s)" numeric required value={time} set={setTime} />
      </Form>
    </Card>
  );
}

function Load({ desk: { machine, bar }, sheet }: SetUpProps) {
  // Only what was changed here is sent. A new resin then loses the old one's lot, and what
  // another screen has set meanwhile stays.
  const [changed, setChanged] = useState<Partial<MachineLoad>>({});
  const load = { ...sheet.load, ...changed };
  const field = (label: string, key: Exclude<keyof MachineLoad, "unattended">, hint?: string) => (
    <Input
      label={label}
      hint={hint}
      value={load[key] ?? ""}
      set={(value) => {
        setChanged({ ...changed, [key]: value });
      }}
    />
  );
  const save = async () => {
    await call("PATCH", path`/machines/${machine.name}/load`, changed);
    tell("Saved.");
  };
  return (
    <Card title="Loaded with">
      <Form bar={bar} submit="Save" act={save}>
        <div class="row">
          {machine.kind === "lathe"
            ? field("Tools", "tool", "Any")
            : field("Resin", "resin", "Any")}
          {machine.kind === "lathe" ? field("Tool's id", "tool_id") : field("Lot", "resin_lot")}
        </div>
        <Check
          value={load.unattended}
          set={(unattended) => {
            setChanged({ ...changed, unattended });
          }}
        >
          Start queued jobs without asking
        </Check>
      </Form>
    </Card>
  );
}

function ControllerCard({ controller }: { controller: Controller }) {
  return (
    <Card title={`Controller: ${controller.identity}`}>
      {controller.differences.length === 0 ? (
        <p class="muted">No setting differs from the profile.</p>
      ) : (
        <Table label="Settings that differ" columns={["Setting", "Controller", "Profile"]}>
          {controller.differences.map((one) => (
            <tr key={one.setting}>
              <td>{one.setting}</td>
              <td>{one.controller}</td>
              <td>{one.profile}</td>
            </tr>
          ))}
        </Table>
      )}
    </Card>
  );
}

export function SetUp(props: SetUpProps) {
  const { sheet } = props;
  const { machine } = props.desk;
  return (
    <>
      <div class="tiles">
        {sheet.can_jog && <TouchOff {...props} />}
        {sheet.test_patterns.length > 0 && <TestPattern {...props} />}
        <Load key={JSON.stringify(sheet.load)} {...props} />
        {machine.connected && !machine.simulated && (
          <ControllerCard controller={machine.controller} />
        )}
      </div>
      <Warnings warnings={sheet.warnings.filter((one) => !isAboutWear(one))} />
    </>
  );
}
