import { Anchor, Badge, Box, Button, Group, Stack, Text, Textarea, Title } from '@mantine/core';
import { useDisclosure } from '@mantine/hooks';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { api, client, dataOf, type Dto } from '../api';
import { ActionButton, DialogButton, type Fields, SMALL } from '../components/actions';
import { Loaded } from '../components/Loaded';
import { Time } from '../components/View';
import { count } from '../format';
import { DeactivateButton } from '../operator/DeactivateButton';
import { webhookRoutes } from '../operator/webhook-routes';
import { linkOf } from './alert-links';
import { HealthBadge } from './Health';

type Alert = Dto['AlertDto'];

/** The kinds whose text does not name the people whom they concern. */
const NAMES_NO_ONE: Alert['kind'][] = ['mass_removal', 'writes_missed', 'sync_failing'];

export interface AlertProps {
  readonly alert: Alert;
  /** True on the set-up page. */
  readonly isCustomer?: boolean;
  readonly showsWorkspace?: boolean;
  /** The list shows a new token, because the card goes as soon as the alert is resolved. */
  readonly onToken: (token: string) => void;
}

export function AlertCard(props: AlertProps): ReactNode {
  const { alert, isCustomer = false, showsWorkspace } = props;
  const { kind, severity, state, title, detail, workspace, openedAt, closedAt } = alert;
  const isOpen = state === 'open';
  const link = linkOf(alert, isCustomer);
  return (
    <Stack
      component="article"
      className={isOpen && severity === 'critical' ? 'card alarm' : 'card'}
      gap="xs"
      aria-label={title}
    >
      <Group justify="space-between" align="flex-start">
        <Box flex="1 1 18rem">
          <Group gap="xs">
            {isOpen ? (
              <HealthBadge health={severity} />
            ) : (
              <Badge color="gray">{state === 'resolved' ? 'Resolved' : 'Dismissed'}</Badge>
            )}
            <Title order={2} fz="md">
              {title}
            </Title>
          </Group>
          <Text size="xs" c="dimmed" mt={4}>
            {showsWorkspace && <Place workspace={workspace} />}
            Since <Time value={openedAt} />
            {closedAt && (
              <>
                , until <Time value={closedAt} />
              </>
            )}
          </Text>
          <Text size="sm" mt="xs">
            {isOpen ? detail : `While it was open, it said: ${detail}`}
          </Text>
          {NAMES_NO_ONE.includes(kind) && <People alert={alert} />}
        </Box>
        {isOpen && (
          <Group gap="xs" align="flex-start">
            <Action {...props} />
            {link && (
              <Button component={Link} to={link.to} {...SMALL}>
                {link.label}
              </Button>
            )}
            {!(isCustomer && kind === 'leaver_has_access') && <Dismiss alert={alert} />}
          </Group>
        )}
      </Group>
    </Stack>
  );
}

function Place({ workspace }: Pick<Alert, 'workspace'>): ReactNode {
  const to = workspace === null ? '/console/installation' : `/console/workspaces/${workspace}`;
  return (
    <>
      <Anchor component={Link} to={to} inherit fw={600} underline="always">
        {workspace ?? 'The installation'}
      </Anchor>
      {' · '}
    </>
  );
}

function Action({ alert: { action, target, users, workspace }, onToken }: AlertProps): ReactNode {
  const slug = workspace ?? '';
  const createToken = async (): Promise<void> => {
    const body = { name: 'Identity provider', scope: 'scim' } as const;
    const created = client.POST('/api/v1/workspaces/{slug}/tokens', {
      params: { path: { slug } },
      body,
    });
    onToken((await dataOf(created)).token);
  };
  switch (action) {
    case 'deactivate_user':
      return (
        <DeactivateButton
          slug={slug}
          id={target.id}
          userName={users[0]?.userName ?? target.id}
          button={SMALL}
        />
      );
    case 'create_token':
      return (
        <ActionButton size="xs" action={createToken}>
          Create a token
        </ActionButton>
      );
    case 'enable_webhook':
      return (
        <ActionButton
          size="xs"
          action={() => webhookRoutes(workspace ?? undefined).update(target.id, { enabled: true })}
        >
          Enable the webhook
        </ActionButton>
      );
    default:
      return null;
  }
}

function Dismiss({ alert: { id, workspace, title } }: { alert: Alert }): ReactNode {
  const dismiss = ({ note }: Fields): Promise<unknown> =>
    workspace === null
      ? client.POST('/api/v1/alerts/{id}/dismiss', { params: { path: { id } }, body: { note } })
      : client.POST('/api/v1/workspaces/{slug}/alerts/{id}/dismiss', {
          params: { path: { slug: workspace, id } },
          body: { note },
        });
  return (
    <DialogButton label="Dismiss" title={`Dismiss "${title}"?`} button={SMALL} action={dismiss}>
      This changes no one's access. The alert comes back only if its cause happens anew.
      <Textarea
        name="note"
        label="Note"
        description="It goes into the audit log."
        maxLength={1000}
      />
    </DialogButton>
  );
}

function People({ alert }: { alert: Alert }): ReactNode {
  const [showsAll, { open }] = useDisclosure();
  const { id, workspace, users, userIds } = alert;
  const whole = api.useQuery(
    'get',
    '/api/v1/workspaces/{slug}/alerts/{id}',
    { params: { path: { slug: workspace ?? '', id } } },
    { enabled: showsAll },
  );
  const namesOf = (some: Alert['users']): string =>
    some.map((user) => user.userName ?? `user ${user.id}`).join(', ');
  if (users.length === 0) return null;
  if (showsAll)
    return (
      <Loaded query={whole}>
        {(all) => (
          <Text size="sm" c="dimmed" mt="xs">
            {namesOf(all.users)}
          </Text>
        )}
      </Loaded>
    );
  return (
    <Text size="sm" c="dimmed" mt="xs">
      {namesOf(users)}{' '}
      {userIds.length > users.length && (
        <Anchor component="button" inherit underline="always" onClick={open}>
          and {count(userIds.length - users.length)} more
        </Anchor>
      )}
    </Text>
  );
}
