import { Alert, Button, Group, NativeSelect, Stack, TextInput } from '@mantine/core';
import { IconAlertTriangle, IconShieldCheck } from '@tabler/icons-react';
import { keepPreviousData, useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { api, client, dataOf } from '../api';
import { DialogButton, type Fields } from '../components/actions';
import { ChoiceFilter, TextFilter } from '../components/filters';
import { Failure } from '../components/Loaded';
import { View } from '../components/View';
import { counted } from '../format';
import { useNumberedPage, useParam } from '../params';
import { useWorkspace } from '../workspace';
import { Events } from './Events';

const TYPES = {
  '': 'All events',
  'user.deactivation_refused,user.deletion_refused,group.removal_refused,license.refused':
    'Refusals',
  'alert.*': 'Alerts',
  'user.*': 'Users',
  'group.*': 'Groups',
  'role.*,license.*': 'Roles and licences',
  'workspace.*,token.*,client.*,webhook.*,audit.*': 'Administration',
  'app.*': "The application's",
};

type Format = 'ndjson' | 'csv' | 'ocsf';

/** Midnight at the start of a day here, or some days later. */
function startOf(day?: string, later = 0): string | undefined {
  const date = new Date(`${day ?? ''}T00:00`);
  date.setDate(date.getDate() + later);
  return Number.isNaN(date.getTime()) ? undefined : date.toISOString();
}

export function Audit(): ReactNode {
  const { slug, path } = useWorkspace();
  const [[type], [targetId], [actorId], [from, setFrom], [to, setTo]] = [
    useParam('type'),
    useParam('target'),
    useParam('actor'),
    useParam('from'),
    useParam('to'),
  ];
  const filter = { type, targetId, actorId, since: startOf(from), until: startOf(to, 1) };
  const query = api.useQuery(
    'get',
    '/api/v1/workspaces/{slug}/audit/events',
    { params: { path, query: { ...useNumberedPage(), ...filter, order: 'desc' } } },
    { placeholderData: keepPreviousData },
  );
  const verify = useMutation({
    mutationFn: () =>
      dataOf(client.GET('/api/v1/workspaces/{slug}/audit/verify', { params: { path } })),
  });
  const download = async ({ format = 'ndjson' }: Fields): Promise<void> => {
    const blob = await dataOf(
      client.GET('/api/v1/workspaces/{slug}/audit/export', {
        params: { path, query: { ...filter, format: format as Format } },
        parseAs: 'blob',
      }),
    );
    const href = URL.createObjectURL(blob);
    Object.assign(document.createElement('a'), {
      href,
      download: `${slug}-audit.${format === 'ocsf' ? 'ocsf.ndjson' : format}`,
    }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
  return (
    <View
      title="Audit log"
      about="Every change, newest first, in a hash chain."
      actions={
        <>
          <Button variant="default" loading={verify.isPending} onClick={() => verify.mutate()}>
            Verify the chain
          </Button>
          <DialogButton
            label="Export"
            submit="Download"
            button={{ variant: 'default' }}
            action={download}
          >
            <NativeSelect
              name="format"
              label="Format"
              description="It has the events that match the filters. Only an unfiltered NDJSON export can be verified."
              data={['ndjson', 'csv', 'ocsf']}
            />
          </DialogButton>
        </>
      }
    >
      <Failure error={verify.error} />
      {verify.data?.valid === true && (
        <Alert color="green" icon={<IconShieldCheck />}>
          The chain is whole: {counted(verify.data.events, 'event')}. Only a checkpoint that you
          saved can show that it was not rewritten.
        </Alert>
      )}
      {verify.data?.valid === false && (
        <Alert color="red" icon={<IconAlertTriangle />}>
          The chain is broken at event {verify.data.brokenAt}: {verify.data.reason}.
        </Alert>
      )}
      <Stack className="card">
        <Group gap="xs" align="flex-end">
          <ChoiceFilter param="type" label="Kind of event" choices={TYPES} />
          <TextFilter param="target" label="Target id" />
          <TextFilter param="actor" label="Actor id" />
          <TextInput
            type="date"
            label="From"
            defaultValue={from}
            onChange={({ target }) => setFrom(target.value, true)}
          />
          <TextInput
            type="date"
            label="To"
            defaultValue={to}
            onChange={({ target }) => setTo(target.value, true)}
          />
        </Group>
        <Events query={query} />
      </Stack>
    </View>
  );
}
