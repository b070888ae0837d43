import { Badge, Button, Code, Modal, Stack, Text } from '@mantine/core';
import { useDisclosure } from '@mantine/hooks';
import type { ReactNode } from 'react';
import type { Dto } from '../api';
import { SMALL } from '../components/actions';
import type { Query } from '../components/Loaded';
import { PagedRows, Rows } from '../components/Rows';
import { Time } from '../components/View';

type AuditEvent = Dto['AuditEventDto'];
interface Change {
  readonly from?: unknown;
  readonly to?: unknown;
}

export function Events({ query }: { query: Query<Dto['AuditEventListDto']> }): ReactNode {
  return (
    <PagedRows
      label="Events"
      query={query}
      empty="There are no such events."
      columns={{
        Time: ({ time }) => <Time value={time} />,
        Event: ({ type }) => (
          <Badge color={type.endsWith('refused') ? 'red' : 'gray'}>{type}</Badge>
        ),
        What: (event) => (
          <>
            <div>{subjectOf(event)}</div>
            <Text size="xs" c="dimmed" lineClamp={2}>
              {gistOf(event)}
            </Text>
          </>
        ),
        By: ({ actor }) => actor.type,
        Actions: (event) => <EventDetails event={event} />,
      }}
    />
  );
}

function show(value: unknown): string {
  return typeof value === 'string'
    ? value
    : value === null || value === undefined
      ? '–'
      : JSON.stringify(value);
}

function subjectOf({ target, details }: AuditEvent): string {
  return show(
    details?.userName ??
      details?.displayName ??
      details?.name ??
      details?.title ??
      `${target.type} ${target.id}`,
  );
}

function gistOf({ type, details }: AuditEvent): string {
  if (!details) return 'Its details have been erased.';
  const { reason, rule, roleRule, role, userType, userId, changes } = details;
  const byRule = (name: unknown): string => (name ? `, by the rule ${show(name)}` : '');
  if (reason ?? details.note) return show(reason ?? details.note);
  if ('to' in details) return `${show(details.from)} → ${show(details.to)}${byRule(rule)}`;
  if (type === 'user.created')
    return `On a ${show(userType)} seat, as ${show(role)}${byRule(roleRule)}`;
  if (userId) return `Member ${show(userId)}`;
  return changes ? `Changed: ${Object.keys(changes).join(', ')}` : '';
}

/** The values that differ, with objects taken apart down to them. */
function differences(name: string, { from, to }: Change): (Change & { name: string })[] {
  const isRecord = (value: unknown): value is Record<string, unknown> =>
    typeof value === 'object' && value !== null && !Array.isArray(value);
  if (!isRecord(from) || !isRecord(to)) return show(from) === show(to) ? [] : [{ name, from, to }];
  return Object.keys({ ...from, ...to }).flatMap((key) =>
    differences(`${name}.${key}`, { from: from[key], to: to[key] }),
  );
}

function EventDetails({ event }: { event: AuditEvent }): ReactNode {
  const [opened, { open, close }] = useDisclosure();
  const { seq, type, details } = event;
  const changes =
    type.startsWith('app.') || !details
      ? {}
      : ((details.changes ??
          ('to' in details ? { [type.replace(/\..*/, '')]: details } : {})) as Record<
          string,
          Change
        >);
  const rows = Object.entries(changes).flatMap(([name, change]) => differences(name, change));
  return (
    <>
      <Button {...SMALL} aria-label={`Details of event ${seq}`} onClick={open}>
        Details
      </Button>
      <Modal
        opened={opened}
        onClose={close}
        title={
          <b>
            Event {seq}: {type}
          </b>
        }
        size="xl"
        ta="left"
      >
        <Stack>
          {rows.length > 0 && (
            <Rows
              label="Changes"
              rows={rows}
              columns={{
                Field: ({ name }) => name,
                Before: ({ from }) => show(from),
                After: ({ to }) => <b>{show(to)}</b>,
              }}
            />
          )}
          <Code block tabIndex={0}>
            {JSON.stringify(event, null, 2)}
          </Code>
        </Stack>
      </Modal>
    </>
  );
}
