import type { ReactNode } from 'react';
import { api } from '../api';
import { ChoiceFilter } from '../components/filters';
import { View } from '../components/View';
import { usePage, useParam } from '../params';
import { AlertList, LIVE, StateFilter, useAlertState } from '../views/Alerts';

export function AllAlerts(): ReactNode {
  const [[chosen], state] = [useParam('severity'), useAlertState()];
  const severity = chosen === 'critical' || chosen === 'warning' ? chosen : undefined;
  const query = api.useQuery(
    'get',
    '/api/v1/alerts',
    { params: { query: { ...usePage(), state, severity } } },
    LIVE,
  );
  const filters = (
    <>
      <ChoiceFilter
        param="severity"
        label="Severity"
        choices={{ '': 'Any severity', critical: 'Critical', warning: 'Warning' }}
      />
      <StateFilter />
    </>
  );
  return (
    <View title="Alerts" about="Of every workspace, and of the installation." actions={filters}>
      <AlertList query={query} showsWorkspace empty={`No such alert is ${state}.`} />
    </View>
  );
}

export function AllLeavers(): ReactNode {
  const state = useAlertState();
  const query = api.useQuery(
    'get',
    '/api/v1/alerts',
    { params: { query: { ...usePage(), state, kind: 'leaver_has_access' } } },
    LIVE,
  );
  return (
    <View
      title="Leavers with access"
      about="Everyone whose access an identity provider has tried to end, in any workspace. Those whose alert was dismissed may still have access. Muster cannot know of a leaver whom the provider never sends."
      actions={<StateFilter />}
    >
      <AlertList query={query} showsWorkspace empty={`No alert about a leaver is ${state}.`} />
    </View>
  );
}
