import { Badge, Box, Group, Stack, Text, Title } from '@mantine/core';
import type { ReactNode } from 'react';
import { changeMember, changeWorkspace, type Dto } from '../api';
import { DialogButton, SMALL } from '../components/actions';
import { Time } from '../components/View';
import { counted } from '../format';
import { DeactivateButton } from '../operator/DeactivateButton';
import { useWorkspace } from '../workspace';

type Leaver = Dto['OpenLeaverDto'];

interface Props {
  readonly leavers: Leaver[];
  /** The customer cannot change a member. */
  readonly isCustomer: boolean;
}

export function Leavers({ total, leavers, isCustomer }: Props & { total: number }): ReactNode {
  const { slug } = useWorkspace();
  return (
    <Stack
      component="section"
      className="card alarm"
      gap="xs"
      aria-label="Access that should have ended"
    >
      <Group justify="space-between" align="flex-start">
        <Box flex="1 1 18rem">
          <Title order={2} fz="lg" className="danger">
            {counted(total, 'person still has', 'people still have')} access that should have ended
          </Title>
          <Text size="sm" c="dimmed">
            Fix the cause, and have the identity provider send the change again.
          </Text>
        </Box>
        <DespiteErrors leavers={leavers.filter(({ fix }) => fix)} isCustomer={isCustomer} />
      </Group>
      <div className="rows">
        {leavers.map(({ userId, userName, group, time, reason, dismissed }) => (
          <Group key={[userId, group, reason].join()} py="xs" justify="space-between">
            <Box flex="1 1 18rem">
              <Text size="sm">
                <b>{userName}</b> is still {group === null ? 'active' : `in ${group}`} ·{' '}
                <Time value={time} />{' '}
                {dismissed && (
                  <Badge component="span" color="gray">
                    Alert dismissed
                  </Badge>
                )}
              </Text>
              <Text size="xs" c="dimmed">
                {reason}
              </Text>
            </Box>
            {!isCustomer && group === null && (
              <DeactivateButton slug={slug} id={userId} userName={userName} button={SMALL} />
            )}
          </Group>
        ))}
      </div>
    </Stack>
  );
}

/** The setting holds only for later requests, so the operator's button also deactivates those whom it would have. */
function DespiteErrors({ leavers, isCustomer }: Props): ReactNode {
  const { slug } = useWorkspace();
  if (leavers.length === 0) return null;
  const apply = async (): Promise<void> => {
    for (const { userId } of isCustomer ? [] : leavers)
      await changeMember(slug, userId, { active: false });
    await changeWorkspace(slug, { settings: { deactivateDespiteErrors: true } });
  };
  const names = leavers.map(({ userName }) => userName).join(', ');
  return (
    <DialogButton
      label={isCustomer ? 'Deactivate despite errors next time' : 'Deactivate despite errors'}
      button={{ size: 'xs' }}
      action={apply}
    >
      From now on, a leaver loses access even when another value in the same request is refused.{' '}
      {isCustomer
        ? `These people keep their access until your identity provider sends their deactivation again: ${names}.`
        : `These people are deactivated at once: ${names}.`}
    </DialogButton>
  );
}
