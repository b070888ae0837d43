import { Anchor, Badge, NativeSelect, TextInput } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { Dto } from '../api';
import { DialogButton, type Fields } from '../components/actions';
import { ShownOnce } from '../components/Copyable';
import { PagedRows } from '../components/Rows';
import { Panel } from '../components/View';
import { listIn } from '../format';
import { usePage } from '../params';
import { type WebhookDto, webhookRoutes, webhooksAddress } from './webhook-routes';

export function webhookOf({
  url = '',
  types,
  batchSize = '1',
  format,
}: Fields): Dto['CreateWebhookDto'] {
  return {
    url,
    types: types ? listIn(types) : null,
    batchSize: Number(batchSize),
    format: format === 'slack' ? format : 'muster',
  };
}

export function WebhookFields({ webhook }: { webhook?: WebhookDto }): ReactNode {
  return (
    <>
      <TextInput name="url" type="url" label="URL" required defaultValue={webhook?.url} />
      <NativeSelect
        name="format"
        label="Format"
        data={[
          { value: 'muster', label: 'Signed events, for an application' },
          { value: 'slack', label: 'Slack messages, for people' },
        ]}
        defaultValue={webhook?.format}
      />
      <TextInput
        name="types"
        label="Events"
        description="Types, or families such as user.*, between commas. For Slack, alert.* is a good choice."
        placeholder="All"
        defaultValue={webhook?.types?.join(', ')}
      />
      <TextInput
        name="batchSize"
        type="number"
        min={1}
        max={500}
        label="Batch size"
        description="Above 1, every delivery is a list of events."
        defaultValue={webhook?.batchSize ?? 1}
      />
    </>
  );
}

export function WebhookState({
  webhook: { enabled, failures },
}: {
  webhook: WebhookDto;
}): ReactNode {
  if (!enabled) return <Badge color="red">Disabled</Badge>;
  return failures > 0 ? (
    <Badge color="yellow">Retrying</Badge>
  ) : (
    <Badge color="green">Enabled</Badge>
  );
}

/** Of a workspace or, without a slug, of the installation. */
export function Webhooks({ slug }: { slug?: string }): ReactNode {
  const routes = webhookRoutes(slug);
  const page = usePage('webhooks');
  const query = useQuery({ queryKey: ['webhooks', slug, page], queryFn: () => routes.list(page) });
  const addressOf = (id: string): string =>
    `${webhooksAddress(slug)}/${slug === undefined ? 'webhooks/' : ''}${id}`;
  return (
    <Panel
      title={slug === undefined ? 'Webhooks' : 'Endpoints'}
      about={`Each gets the events of ${slug === undefined ? 'every' : 'this'} workspace, signed and in order.`}
      actions={
        <DialogButton
          label="Add a webhook"
          submit="Add"
          action={(fields) => routes.create(webhookOf(fields))}
          outcome={({ secret }) => <ShownOnce values={{ 'Signing secret': secret }} />}
        >
          <WebhookFields />
        </DialogButton>
      }
    >
      <PagedRows
        label="Webhooks"
        query={query}
        param="webhooks"
        empty="There are no webhooks."
        columns={{
          URL: ({ id, url }) => (
            <Anchor component={Link} to={addressOf(id)} size="sm" fw={600}>
              {url}
            </Anchor>
          ),
          Events: ({ types }) => types?.join(', ') ?? 'All',
          State: (webhook) => <WebhookState webhook={webhook} />,
        }}
      />
    </Panel>
  );
}
