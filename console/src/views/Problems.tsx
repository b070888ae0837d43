import { Alert, Anchor, Badge, Box, Group, Stack, Text, Title } from '@mantine/core';
import { useDisclosure } from '@mantine/hooks';
import { IconCircleCheck, IconTool } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { api, changeWorkspace, type Dto, type Settings } from '../api';
import { ActionButton } from '../components/actions';
import { Loaded } from '../components/Loaded';
import { Time, View } from '../components/View';
import { count, counted } from '../format';
import { useWorkspace } from '../workspace';
import { Leavers } from './Leavers';
import { FLAGS, LENIENCIES } from './settings';

type Cause = Dto['CauseDto'];

const SHOWN = 3;

export function Problems({ isCustomer = false }: { isCustomer?: boolean }): ReactNode {
  const { path } = useWorkspace();
  const query = api.useQuery(
    'get',
    '/api/v1/workspaces/{slug}/requests/problems',
    { params: { path } },
    { refetchInterval: 5000 },
  );
  return (
    <View
      title="Problems"
      about="Failed requests and warnings, by cause. A failure stays until its change has arrived."
    >
      <Loaded query={query}>
        {({ openLeavers, leavers, causes }) => (
          <>
            {openLeavers > 0 && (
              <Leavers total={openLeavers} leavers={leavers} isCustomer={isCustomer} />
            )}
            {openLeavers === 0 && causes.every(({ state }) => state === 'mended') && (
              <Alert color="green" icon={<IconCircleCheck />} role="status">
                No failed request is open.
              </Alert>
            )}
            {causes.map((cause) => (
              <CauseCard key={cause.severity + cause.code} cause={cause} />
            ))}
          </>
        )}
      </Loaded>
    </View>
  );
}

function CauseCard({ cause }: { cause: Cause }): ReactNode {
  const { title, advice, fix, state, requests, affected, occurrences } = cause;
  const [isOpen, { toggle }] = useDisclosure();
  const shown = isOpen ? occurrences : occurrences.slice(0, state === 'mended' ? 0 : SHOWN);
  return (
    <Stack component="section" className="card" gap="xs" aria-label={title}>
      <Group justify="space-between" align="flex-start">
        <Box flex="1 1 18rem">
          <Group gap="xs">
            <Title order={2} fz="md">
              {title}
            </Title>
            <StateBadge cause={cause} />
            <Text size="xs" c="dimmed">
              {counted(requests, 'request')}, {count(affected)} affected
            </Text>
          </Group>
          <Text size="sm" mt={4}>
            {
              {
                open: advice,
                retry: 'The setting has been changed. Have the identity provider send these again.',
                mended: 'These changes have arrived since.',
              }[state]
            }
          </Text>
        </Box>
        {state === 'open' && <FixButton fix={fix} />}
      </Group>
      <div className="rows">
        {shown.map(({ subject, message, time, requestId, mended }) => (
          <Box key={subject + requestId} py={6}>
            <Text size="sm">
              <b>{subject}</b> · <Time value={time} />{' '}
              {mended && (
                <Badge component="span" color="green">
                  Fixed
                </Badge>
              )}
            </Text>
            {(isOpen ||
              shown.every((other) => other.message !== message || other.time <= time)) && (
              <Text size="xs" c="dimmed">
                {message} {isOpen && `Request ${requestId}.`}
              </Text>
            )}
          </Box>
        ))}
      </div>
      <Anchor component="button" size="sm" mr="auto" aria-expanded={isOpen} onClick={toggle}>
        {isOpen ? 'Show less' : 'Show details'}
      </Anchor>
    </Stack>
  );
}

function StateBadge({ cause: { state, severity } }: { cause: Cause }): ReactNode {
  if (state === 'mended') return <Badge color="green">Fixed</Badge>;
  if (state === 'retry') return <Badge>Waiting for a retry</Badge>;
  return severity === 'error' ? (
    <Badge color="red">Failing</Badge>
  ) : (
    <Badge color="yellow">Warning</Badge>
  );
}

function FixButton({ fix }: { fix?: Settings | null }): ReactNode {
  const { slug } = useWorkspace();
  const flag = FLAGS.find((each) => fix && each in fix);
  if (!fix || !flag) return null;
  return (
    <ActionButton
      size="xs"
      leftSection={<IconTool size={14} />}
      action={() => changeWorkspace(slug, { settings: fix })}
    >
      {LENIENCIES[flag].label}
    </ActionButton>
  );
}
