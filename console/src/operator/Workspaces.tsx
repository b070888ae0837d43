import { Anchor, Box, Group, Stack, Text, TextInput, UnstyledButton } from '@mantine/core';
import { keepPreviousData } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link, useNavigate } from 'react-router';
import { api, client, type Dto } from '../api';
import { DialogButton, type Fields } from '../components/actions';
import { TextFilter } from '../components/filters';
import { PagedRows } from '../components/Rows';
import { Time, View } from '../components/View';
import { count } from '../format';
import { usePage, useParam } from '../params';
import { LIVE } from '../views/Alerts';
import { type Health, HealthBadge, HEALTHS } from '../views/Health';

const ORDER = Object.keys(HEALTHS) as Health[];

/** The console's first view. It takes one request, however many workspaces there are. */
export function Workspaces(): ReactNode {
  const [[search], [chosen]] = [useParam('search'), useParam('health')];
  const health = ORDER.find((each) => each === chosen);
  const query = api.useQuery(
    'get',
    '/api/v1/fleet',
    { params: { query: { ...usePage(), search, health } } },
    { placeholderData: keepPreviousData, ...LIVE },
  );
  const { counts, installation = [] } = query.data ?? {};
  return (
    <View
      title="Workspaces"
      about="One for each customer. Those that need you come first."
      actions={<NewWorkspace />}
    >
      {installation.length > 0 && (
        <Group className="card alarm" aria-label="The installation's alerts" role="group">
          <Text fw={600} size="sm">
            The installation
          </Text>
          <OpenAlerts alerts={installation} to="/console/alerts" />
        </Group>
      )}
      {counts && <HealthTiles counts={counts} />}
      <Stack className="card">
        <Group>
          <TextFilter param="search" label="Search by name or slug" />
        </Group>
        <PagedRows
          label="Workspaces"
          query={query}
          empty={(search ?? health) ? 'No workspace matches.' : 'There are no workspaces yet.'}
          columns={{
            Workspace: ({ slug, name }) => (
              <>
                <Anchor component={Link} to={`/console/workspaces/${slug}`} size="sm" fw={600}>
                  {name}
                </Anchor>
                <Text size="xs" c="dimmed">
                  {slug}
                </Text>
              </>
            ),
            Health: (workspace) => (
              <Group gap="xs">
                <Box w="6.5rem">
                  <HealthBadge health={workspace.health} />
                </Box>
                <OpenAlerts
                  alerts={workspace.alerts}
                  to={`/console/workspaces/${workspace.slug}/alerts`}
                />
              </Group>
            ),
            Members: ({ users }) => count(users),
            'Last request': ({ lastRequestAt }) => <Time value={lastRequestAt} otherwise="–" />,
          }}
        />
      </Stack>
    </View>
  );
}

/** Each tile filters the list. */
function HealthTiles({ counts }: Pick<Dto['FleetDto'], 'counts'>): ReactNode {
  const [chosen, choose] = useParam('health');
  return (
    <div className="tiles small">
      {ORDER.map((health) => (
        <UnstyledButton
          key={health}
          className="card choice"
          aria-pressed={health === chosen}
          onClick={() => choose(health === chosen ? '' : health)}
        >
          <Text component="div" fz="h2" fw={650}>
            {count(counts[health])}
          </Text>
          <HealthBadge health={health} />
        </UnstyledButton>
      ))}
    </div>
  );
}

function OpenAlerts({ alerts, to }: { alerts: Dto['AlertCountDto'][]; to: string }): ReactNode {
  if (alerts.length === 0) return null;
  return (
    <Anchor component={Link} to={to} size="sm" c="inherit" miw="12rem">
      {alerts.map(({ kind, severity, title, count: open }) => (
        <div key={kind} className={severity === 'critical' ? 'danger' : undefined}>
          {title}
          {open > 1 && ` (${count(open)})`}
        </div>
      ))}
    </Anchor>
  );
}

function NewWorkspace(): ReactNode {
  const navigate = useNavigate();
  const create = async ({ slug = '', name = '', seats }: Fields): Promise<void> => {
    await client.POST('/api/v1/workspaces', {
      body: { slug, name, plan: { seats: { regular: seats ? Number(seats) : null } } },
    });
    await navigate(`/console/workspaces/${slug}`);
  };
  return (
    <DialogButton label="New workspace" submit="Create" action={create}>
      <TextInput name="name" label="Name" required />
      <TextInput
        name="slug"
        label="Slug"
        description="Lower-case letters, digits and hyphens. It cannot be changed."
        required
      />
      <TextInput name="seats" type="number" min={0} label="Regular seats" placeholder="No limit" />
    </DialogButton>
  );
}
