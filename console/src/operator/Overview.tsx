import type { ReactNode } from 'react';
import { api } from '../api';
import { ChoiceFilter } from '../components/filters';
import { Loaded } from '../components/Loaded';
import { PagedRows } from '../components/Rows';
import { Fact, Panel, Time, View } from '../components/View';
import { count } from '../format';
import { useNumberedPage, useParam } from '../params';
import { AlertBanner } from '../views/Health';
import { Seats } from '../views/Seats';
import { useSummary, useWorkspace } from '../workspace';
import { SetupLinkButton } from './Access';
import { MemberLink } from './Members';
import { RequestChart } from './RequestChart';

export function Overview(): ReactNode {
  const { slug } = useWorkspace();
  const by = useParam('by')[0] === 'minute' ? 'minute' : 'hour';
  const query = useSummary(slug, by);
  return (
    <View title="Overview" actions={<SetupLinkButton />}>
      <Loaded query={query}>
        {(summary) => (
          <>
            <AlertBanner to={`/console/workspaces/${slug}/alerts`} />
            <div className="card tiles small">
              <Fact label="Members">{count(summary.users)}</Fact>
              <Fact label="Groups">{count(summary.groups)}</Fact>
              <Fact label="Last success">
                <Time value={summary.lastSuccessAt} otherwise="None in a week" />
              </Fact>
              <Fact label="Last failure">
                <Time value={summary.lastFailureAt} otherwise="None in a week" />
              </Fact>
            </div>
            <Panel title="Seats">
              <Seats waiting={summary.waiting} />
            </Panel>
            {Object.keys(summary.waiting).length > 0 && <Waiting />}
            <Panel
              title="Requests"
              about="From the request log, which keeps 5,000 successes and as many failures."
              actions={
                <ChoiceFilter
                  param="by"
                  label="Period"
                  choices={{ '': 'Last 24 hours', minute: 'Last hour' }}
                />
              }
            >
              <RequestChart periods={summary.periods} />
            </Panel>
          </>
        )}
      </Loaded>
    </View>
  );
}

function Waiting(): ReactNode {
  const { path } = useWorkspace();
  const query = api.useQuery('get', '/api/v1/workspaces/{slug}/members', {
    params: { path, query: { ...useNumberedPage(), limit: 5, waiting: true } },
  });
  return (
    <Panel title="Waiting for a seat" about="They move up by themselves when one comes free.">
      <PagedRows
        label="Waiting for a seat"
        query={query}
        empty="No one is waiting."
        columns={{
          Member: (member) => <MemberLink member={member} />,
          Has: ({ userType }) => userType,
          'Waits for': ({ waitingFor }) => waitingFor,
          'By the rule': ({ userTypeRule }) => userTypeRule ?? '–',
        }}
      />
    </Panel>
  );
}
