import { Stack, Text, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { useParams } from 'react-router';
import { api, changeMember, client, type Dto } from '../api';
import { DialogButton } from '../components/actions';
import { Loaded } from '../components/Loaded';
import { Fact, Panel, View } from '../components/View';
import { useNumberedPage } from '../params';
import { useWorkspace } from '../workspace';
import { DeactivateButton } from './DeactivateButton';
import { Events } from './Events';
import { MemberStatus } from './Members';

export function Member(): ReactNode {
  const { slug } = useWorkspace();
  const { id = '' } = useParams();
  const query = api.useQuery('get', '/api/v1/workspaces/{slug}/members/{id}', {
    params: { path: { slug, id } },
  });
  // A member's id is a number, which the application's own targets may be too.
  const history = api.useQuery(
    'get',
    '/api/v1/workspaces/{slug}/audit/events',
    {
      params: { path: { slug }, query: { ...useNumberedPage(), targetId: id, order: 'desc' } },
    },
    {
      select: (page) => ({
        ...page,
        data: page.data.filter(({ target }) => target.type === 'user'),
      }),
    },
  );
  const byRule = (rule: string | null): ReactNode =>
    rule !== null && (
      <Text size="xs" c="dimmed">
        By the rule {rule}
      </Text>
    );
  return (
    <Stack gap="lg">
      <Loaded query={query}>
        {(member) => (
          <View
            title={member.fullName || member.userName}
            about={member.userName}
            actions={<MemberActions member={member} />}
          >
            <div className="card tiles">
              <Fact label="Status">
                <MemberStatus member={member} />
              </Fact>
              <Fact label="Role">
                {member.role}
                {byRule(member.roleRule)}
              </Fact>
              <Fact label="Licence">
                {member.userType}
                {byRule(member.userTypeRule)}
              </Fact>
              <Fact label="Groups">
                {member.groups.map(({ displayName }) => displayName).join(', ') || 'None'}
              </Fact>
              <Fact label="E-mail">{member.email ?? 'None'}</Fact>
              <Fact label="External id">{member.externalId ?? 'None'}</Fact>
            </div>
          </View>
        )}
      </Loaded>
      <Panel title="History">
        <Events query={history} />
      </Panel>
    </Stack>
  );
}

function MemberActions({
  member: { id, userName, role, roleRule, active, owner },
}: {
  member: Dto['MemberDto'];
}): ReactNode {
  const { slug, path } = useWorkspace();
  return (
    <>
      {roleRule === null && (
        <DialogButton
          label="Change the role"
          submit="Save"
          button={{ variant: 'default' }}
          action={(fields) => changeMember(slug, id, { role: fields.role })}
        >
          <TextInput name="role" label="Role" required defaultValue={role} />
        </DialogButton>
      )}
      {active && !owner && (
        <DialogButton
          label="Make owner"
          button={{ variant: 'default' }}
          action={() =>
            client.PUT('/api/v1/workspaces/{slug}/owner', {
              params: { path },
              body: { userId: id },
            })
          }
        >
          {userName} can then not be deleted, and rules no longer apply to them. Any present owner
          loses both protections.
        </DialogButton>
      )}
      {active && <DeactivateButton slug={slug} id={id} userName={userName} />}
    </>
  );
}
