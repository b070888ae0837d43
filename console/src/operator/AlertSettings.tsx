import { TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { changeWorkspace } from '../api';
import { type Fields, SaveForm } from '../components/actions';
import { Panel } from '../components/View';
import { useWorkspace } from '../workspace';

export function AlertSettings(): ReactNode {
  const { slug, settings } = useWorkspace();
  const save = ({ count, percent, days }: Fields): Promise<unknown> =>
    changeWorkspace(slug, {
      settings: {
        removalThreshold: { count: Number(count), percent: Number(percent) },
        silenceDays: days ? Number(days) : null,
      },
    });
  return (
    <Panel
      title="Alerts"
      about="Removals within an hour are a mass removal if they reach both numbers."
    >
      <SaveForm action={save}>
        <div className="tiles">
          <TextInput
            name="count"
            type="number"
            min={1}
            required
            label="People removed"
            defaultValue={settings.removalThreshold?.count}
          />
          <TextInput
            name="percent"
            type="number"
            min={0}
            max={100}
            required
            label="Percent of those active"
            defaultValue={settings.removalThreshold?.percent}
          />
          <TextInput
            name="days"
            type="number"
            min={1}
            label="Days of silence"
            placeholder="No alert"
            defaultValue={settings.silenceDays ?? ''}
          />
        </div>
      </SaveForm>
    </Panel>
  );
}
