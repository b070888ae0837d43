import { Alert, Anchor, Badge } from '@mantine/core';
import { IconAlertTriangle } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { api, type Dto, PAGE_SIZE } from '../api';
import { count } from '../format';
import { useWorkspace } from '../workspace';

export type Health = Dto['WorkspaceDto']['health'];

export const HEALTHS: Record<Health, { label: string; color: string }> = {
  critical: { label: 'Critical', color: 'red' },
  warning: { label: 'Warning', color: 'yellow' },
  ok: { label: 'Healthy', color: 'green' },
  not_connected: { label: 'Not connected', color: 'gray' },
};

export function HealthBadge({
  health,
  children,
}: {
  health: Health;
  children?: ReactNode;
}): ReactNode {
  const { label, color } = HEALTHS[health];
  return (
    <Badge color={color} variant={health === 'critical' ? 'filled' : 'light'}>
      {children ?? label}
    </Badge>
  );
}

/** The first page of the workspace's open alerts. */
export function useOpenAlerts(): Dto['AlertListDto'] | undefined {
  const { path } = useWorkspace();
  return api.useQuery(
    'get',
    '/api/v1/workspaces/{slug}/alerts',
    { params: { path, query: { limit: PAGE_SIZE, state: 'open' } } },
    { refetchInterval: 5000 },
  ).data;
}

/** Beside the link to the alerts. */
export function AlertCount(): ReactNode {
  const { data = [], next } = useOpenAlerts() ?? {};
  return (
    data[0] && (
      <HealthBadge health={data[0].severity}>
        {count(data.length)}
        {next && '+'}
      </HealthBadge>
    )
  );
}

/** Names the worst open alert, and leads to all of them. */
export function AlertBanner({ to }: { to: string }): ReactNode {
  const [worst, ...others] = useOpenAlerts()?.data ?? [];
  return (
    worst && (
      <Alert color={HEALTHS[worst.severity].color} icon={<IconAlertTriangle />}>
        {worst.title}.{' '}
        <Anchor component={Link} to={to} inherit c="inherit" underline="always">
          {others.length > 0 ? 'See all alerts.' : 'See what to do.'}
        </Anchor>
      </Alert>
    )
  );
}
