import { Button, common, LinkButton, Menu, saveFile } from "../kit";
import { type Job, jobUrl } from "./jobs";
import { t } from "./messages";

export interface Export {
  ending: string;
  label: string;
}

export function Downloads({
  job,
  problem,
  exports = [],
}: {
  job?: Job;
  problem: unknown;
  exports?: readonly Export[];
}) {
  const labelOf = (ending: string) => exports.find((each) => each.ending === ending)?.label ?? t.resultAs(ending);
  return (
    <Menu icon="download" label={common.download}>
      {!!job?.result_version && (
        <>
          {job.exports.map((ending) => (
            <LinkButton key={ending} download href={jobUrl(job.id, `exports/${ending}`)}>
              {labelOf(ending)}
            </LinkButton>
          ))}
          <LinkButton download href={jobUrl(job.id, "result")}>
            {t.resultJson}
          </LinkButton>
        </>
      )}
      <Button onClick={() => saveFile("case.json", JSON.stringify(problem, null, 1))}>{t.caseJson}</Button>
    </Menu>
  );
}
