import { Group, Text, ThemeIcon } from '@mantine/core';
import { IconCheck, IconDots } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { api } from '../api';
import { Loaded } from '../components/Loaded';
import { Panel, Time, View } from '../components/View';
import { count } from '../format';
import { Seats } from '../views/Seats';
import { useSummary, useWorkspace } from '../workspace';

const LIVE = { refetchInterval: 2000 };

export function Status(): ReactNode {
  const { slug, path } = useWorkspace();
  const query = useSummary(slug, 'hour', LIVE.refetchInterval);
  const members = api.useQuery(
    'get',
    '/api/v1/workspaces/{slug}/members',
    { params: { path, query: { managed: true, limit: 4 } } },
    LIVE,
  );
  const groups = api.useQuery(
    'get',
    '/api/v1/workspaces/{slug}/groups',
    { params: { path, query: { limit: 3 } } },
    LIVE,
  );
  // The owner may have been there before any provider.
  const people =
    members.data?.data
      .filter(({ owner, externalId }) => !owner || externalId !== null)
      .map(({ userName }) => userName) ?? [];
  const teams = groups.data?.data.map(({ displayName }) => displayName) ?? [];
  return (
    <View
      title="Status"
      about="This page follows your identity provider's requests as they arrive."
    >
      <Loaded query={query}>
        {(summary) => (
          <>
            <div className="card rows" aria-live="polite">
              <Milestone
                done={summary.lastSuccessAt !== null || people.length > 0}
                title="Connected"
                waiting="Waiting for a first request"
                hint="Test the connection at your identity provider."
              >
                Last request: <Time value={summary.lastSuccessAt} otherwise="over a week ago" />
              </Milestone>
              <Milestone
                done={people.length > 0}
                title="First users"
                waiting="No users yet"
                hint="Assign people to the application."
              >
                {some(people, summary.users)}
              </Milestone>
              <Milestone
                done={teams.length > 0}
                title="First groups"
                waiting="No groups yet"
                hint="Send groups if they are to decide roles or licences."
              >
                {some(teams, summary.groups)}
              </Milestone>
            </div>
            <Panel title="Seats">
              <Seats waiting={summary.waiting} />
            </Panel>
          </>
        )}
      </Loaded>
    </View>
  );
}

function some(names: string[], total: number): string {
  const shown = names.slice(0, 3);
  return (
    shown.join(', ') + (total > shown.length ? ` and ${count(total - shown.length)} more` : '')
  );
}

function Milestone({
  done,
  title,
  waiting,
  hint,
  children,
}: {
  done: boolean;
  title: string;
  waiting: string;
  hint: string;
  children: ReactNode;
}): ReactNode {
  return (
    <Group py="sm" wrap="nowrap">
      <ThemeIcon
        radius="xl"
        size="lg"
        color={done ? 'green' : 'gray'}
        variant={done ? 'filled' : 'light'}
      >
        {done ? <IconCheck size={20} /> : <IconDots size={20} />}
      </ThemeIcon>
      <div>
        <Text fw={600}>{done ? title : waiting}</Text>
        <Text size="sm" c="dimmed">
          {done ? children : hint}
        </Text>
      </div>
    </Group>
  );
}
