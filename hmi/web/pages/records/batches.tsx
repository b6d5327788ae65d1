import { path, post } from "../../api/client";
import { useBar, useGet, useQueueVersion } from "../../api/hooks";
import type { Batch } from "../../api/types/records";
import { Button, SureButton } from "../../parts/controls";
import { Badge, Card, Simulated, Table } from "../../parts/display";
import { ProblemBox, Warnings } from "../../parts/notices";

function BatchBox({ batch, reload }: { batch: Batch; reload: () => void }) {
  const bar = useBar();
  const ask = (verb: string, fields?: object) => () =>
    post(`${path`/batches/${batch.name}`}/${verb}`, fields).finally(reload);
  const { ticket } = batch;
  return (
    <div class="stack tight" role="group" aria-label={`Batch ${batch.name}`}>
      <div class="row">
        <h3 class="grow">{batch.name}</h3>
        {batch.running ? (
          <>
            <Badge word="running" />
            <SureButton bar={bar} act={ask("cancel")}>
              End the batch
            </SureButton>
          </>
        ) : (
          <>
            <SureButton bar={bar} act={ask("start", { ticket, restart: true })}>
              Start afresh
            </SureButton>
            <Button bar={bar} tone="primary" act={ask("start", { ticket })}>
              Start or go on
            </Button>
          </>
        )}
      </div>
      {batch.task && (
        <div class="note warn row">
          <b class="grow">{batch.task}</b>
          <Button bar={bar} tone="primary" act={ask("confirm", { ticket })}>
            Confirm and go on
          </Button>
        </div>
      )}
      <ProblemBox problem={batch.error} />
      {batch.steps.length > 0 && (
        <Table label={`Steps of ${batch.name}`} columns={["Step", "State", "Detail"]}>
          {batch.steps.map((step) => (
            <tr key={step.name}>
              <td>{step.name}</td>
              <td>
                <Badge word={step.state} /> <Simulated is={step.simulated} />
              </td>
              <td>{step.detail}</td>
            </tr>
          ))}
        </Table>
      )}
      <Warnings warnings={batch.warnings} />
    </div>
  );
}

export function Batches() {
  const { value: batches, problem, reload } = useGet<Batch[]>("/batches", useQueueVersion());
  return (
    <Card title="Batches">
      <ProblemBox problem={problem} />
      {batches?.map((batch) => (
        <BatchBox key={batch.name} batch={batch} reload={reload} />
      ))}
      {batches?.length === 0 && (
        <p class="muted">
          None is registered. On the server, run <code>runnel batch register NAME FILE</code>.
        </p>
      )}
    </Card>
  );
}
