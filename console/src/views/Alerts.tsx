import { Button, Modal, Stack } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { api, type Dto } from '../api';
import { ShownOnce } from '../components/Copyable';
import { ChoiceFilter } from '../components/filters';
import { Loaded, type Query } from '../components/Loaded';
import { Pager } from '../components/Rows';
import { Empty, View } from '../components/View';
import { usePage, useParam } from '../params';
import { useWorkspace } from '../workspace';
import { AlertCard, type AlertProps } from './AlertCard';

export const LIVE = { refetchInterval: 3000 };

type State = Dto['AlertDto']['state'];

export function useAlertState(): State {
  const [state] = useParam('state');
  return state === 'resolved' || state === 'dismissed' ? state : 'open';
}

export function StateFilter(): ReactNode {
  return (
    <ChoiceFilter
      param="state"
      label="State"
      choices={{ '': 'Open', resolved: 'Resolved', dismissed: 'Dismissed' }}
    />
  );
}

/** A workspace's own. */
export function Alerts({ isCustomer }: Pick<AlertProps, 'isCustomer'>): ReactNode {
  const [{ path }, state] = [useWorkspace(), useAlertState()];
  const query = api.useQuery(
    'get',
    '/api/v1/workspaces/{slug}/alerts',
    { params: { path, query: { ...usePage(), state } } },
    LIVE,
  );
  return (
    <View
      title="Alerts"
      about="What someone has to act on. An alert closes by itself once its cause is fixed."
      actions={<StateFilter />}
    >
      <AlertList query={query} isCustomer={isCustomer} empty={`No alert is ${state}.`} />
    </View>
  );
}

export function AlertList({
  query,
  empty,
  ...props
}: Pick<AlertProps, 'isCustomer' | 'showsWorkspace'> & {
  query: Query<Dto['AlertListDto']>;
  empty: string;
}): ReactNode {
  const [token, setToken] = useState<string>();
  const close = (): void => setToken(undefined);
  return (
    <>
      <Loaded query={query}>
        {({ data, next }) => (
          <Stack>
            {data.length === 0 && (
              <div className="card">
                <Empty>{empty}</Empty>
              </div>
            )}
            {data.map((alert) => (
              <AlertCard key={alert.id} alert={alert} onToken={setToken} {...props} />
            ))}
            <Pager next={next} />
          </Stack>
        )}
      </Loaded>
      <Modal
        opened={token !== undefined}
        onClose={close}
        closeOnClickOutside={false}
        size="32rem"
        title={<b>Enter this token at the identity provider</b>}
      >
        <Stack>
          <ShownOnce values={{ Token: token ?? '' }} />
          <Button onClick={close} ml="auto">
            Done
          </Button>
        </Stack>
      </Modal>
    </>
  );
}
