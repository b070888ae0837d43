import { NativeSelect, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, changeWorkspace, client, dataOf } from '../api';
import { DialogButton, type Fields, SaveForm, SMALL } from '../components/actions';
import { Loaded } from '../components/Loaded';
import { Empty, Panel, View } from '../components/View';
import { listIn } from '../format';
import { useLeave } from '../leave';
import { LeniencyForm } from '../views/LeniencyForm';
import { licenceTypesOf, useWorkspace } from '../workspace';
import { AlertSettings } from './AlertSettings';
import { Extensions } from './Extensions';
import { Matching } from './Matching';
import { MemberLink } from './Members';

export function WorkspaceSettings(): ReactNode {
  return (
    <View title="Settings">
      <Plan />
      <General />
      <Panel
        title="Providers' habits"
        about="The customer can change these on the set-up page too."
      >
        <LeniencyForm />
      </Panel>
      <AlertSettings />
      <Matching />
      <Extensions />
      <Owner />
      <Deletion />
    </View>
  );
}

function Plan(): ReactNode {
  const workspace = useWorkspace();
  const { slug, plan } = workspace;
  const types = licenceTypesOf(workspace);
  const save = (fields: Fields): Promise<unknown> => {
    const own = listIn(fields.types);
    const kept = types.filter((type) => own.includes(type) || !plan.types?.includes(type));
    const seats = Object.fromEntries(
      kept.map((type) => [type, fields[`limit ${type}`] ? Number(fields[`limit ${type}`]) : null]),
    );
    return changeWorkspace(slug, {
      plan: {
        types: own,
        seats,
        defaultUserType: fields.defaultUserType,
        whenFull: fields.whenFull,
      },
    });
  };
  return (
    <Panel title="Plan" about="Lowering a limit takes no one's seat. It only stops new ones.">
      <SaveForm action={save}>
        <div className="tiles">
          {types.map((type) => (
            <TextInput
              key={type}
              name={`limit ${type}`}
              type="number"
              min={0}
              label={`${type} seats`}
              placeholder="No limit"
              defaultValue={plan.seats?.[type] ?? ''}
            />
          ))}
        </div>
        <div className="tiles">
          <NativeSelect
            name="defaultUserType"
            label="Default licence"
            data={types}
            defaultValue={plan.defaultUserType}
          />
          <NativeSelect
            name="whenFull"
            label="When that is full"
            data={[
              { value: 'reject', label: 'Refuse' },
              ...types.map((value) => ({ value, label: `Fall back to ${value}` })),
            ]}
            defaultValue={plan.whenFull}
          />
          <TextInput
            name="types"
            label="Further licence types"
            placeholder="Names between commas"
            defaultValue={plan.types?.join(', ')}
          />
        </div>
      </SaveForm>
    </Panel>
  );
}

function General(): ReactNode {
  const { slug, name, settings } = useWorkspace();
  const { scimEnabled } = settings;
  const save = (fields: Fields): Promise<unknown> =>
    changeWorkspace(slug, {
      name: fields.name,
      settings: { defaultRole: fields.defaultRole, roles: listIn(fields.roles) },
    });
  return (
    <Panel
      title="Name and roles"
      actions={
        <DialogButton
          label={`Switch SCIM ${scimEnabled ? 'off' : 'on'}`}
          button={SMALL}
          isDestructive={scimEnabled}
          action={() => changeWorkspace(slug, { settings: { scimEnabled: !scimEnabled } })}
        >
          {scimEnabled
            ? 'Every request of the identity provider will be refused, so leavers will keep their access.'
            : "The identity provider's requests will be accepted again."}
        </DialogButton>
      }
    >
      <SaveForm action={save}>
        <div className="tiles">
          <TextInput name="name" label="Name" required defaultValue={name} />
          <TextInput
            name="defaultRole"
            label="Default role"
            required
            defaultValue={settings.defaultRole}
          />
          <TextInput
            name="roles"
            label="Roles that a set-up link may give"
            placeholder="Names between commas"
            defaultValue={settings.roles?.join(', ')}
          />
        </div>
      </SaveForm>
    </Panel>
  );
}

function Owner(): ReactNode {
  const { slug, ownerId } = useWorkspace();
  const query = api.useQuery(
    'get',
    '/api/v1/workspaces/{slug}/members/{id}',
    { params: { path: { slug, id: ownerId ?? '' } } },
    { enabled: ownerId !== null },
  );
  const transfer = async ({ userName }: Fields): Promise<void> => {
    const [member] = (
      await dataOf(
        client.GET('/api/v1/workspaces/{slug}/members', {
          params: { path: { slug }, query: { userName, limit: 1 } },
        }),
      )
    ).data;
    if (!userName || !member) throw new Error('No member has this user name.');
    await client.PUT('/api/v1/workspaces/{slug}/owner', {
      params: { path: { slug } },
      body: { userId: member.id },
    });
  };
  return (
    <Panel
      title="Owner"
      about="The owner cannot be deleted, and no rule applies to them."
      actions={
        <DialogButton
          label={ownerId === null ? 'Name an owner' : 'Transfer'}
          button={{ variant: 'default' }}
          action={transfer}
        >
          <TextInput name="userName" label="The new owner's user name" required />
        </DialogButton>
      }
    >
      {ownerId === null ? (
        <Empty>There is no owner.</Empty>
      ) : (
        <Loaded query={query}>
          {(member) => (
            <div>
              <MemberLink member={member} />
            </div>
          )}
        </Loaded>
      )}
    </Panel>
  );
}

function Deletion(): ReactNode {
  const { slug, path, name } = useWorkspace();
  const leave = useLeave();
  const remove = async ({ confirm = '' }: Fields): Promise<void> => {
    await client.DELETE('/api/v1/workspaces/{slug}', { params: { path, query: { confirm } } });
    leave('/console');
  };
  return (
    <Panel
      title="Deletion"
      about="Its members, groups and audit log are removed for good, and its slug stays taken."
      actions={
        <DialogButton
          label="Delete the workspace"
          title={`Delete ${name}?`}
          isDestructive
          action={remove}
        >
          This cannot be undone. Export the audit log first, if you need it.
          <TextInput name="confirm" label={`Type ${slug} to confirm`} required autoComplete="off" />
        </DialogButton>
      }
    />
  );
}
