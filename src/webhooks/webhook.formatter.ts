import { Injectable } from '@nestjs/common';
import type { ChainedEvent } from '../audit/chain';
import { sentenceOf, userIdOf } from '../audit/event.sentences';
import { SLUG } from '../common/identifiers';
import { sha256 } from '../common/text';
import { PublicUrl } from '../config/public-url';
import { UsersRepository } from '../users/users.repository';
import { committed } from '../workspaces/read-context';
import { WorkspacesRepository } from '../workspaces/workspaces.repository';
import { slackText } from './slack';
import { Webhook } from './webhook.entity';
import type { Message } from './webhook.sender';

/** Turns events into what a webhook's receiver expects. */
@Injectable()
export class WebhookFormatter {
  constructor(
    private readonly workspaces: WorkspacesRepository,
    private readonly users: UsersRepository,
    private readonly publicUrl: PublicUrl,
  ) {}

  async messageOf(
    { format, batchSize }: Webhook,
    first: ChainedEvent,
    events: ChainedEvent[],
  ): Promise<Message> {
    if (format === 'slack') return { id: first.id, payload: { text: await this.textOf(first) } };
    if (batchSize === 1)
      return { id: first.id, payload: { type: first.type, timestamp: first.time, data: first } };
    // A retry of a batch may have other events, and then has another id.
    const id = `batch_${sha256(events.map((event) => event.id).join()).slice(0, 32)}`;
    return { id, payload: { type: 'batch', timestamp: first.time, data: events } };
  }

  private async textOf(event: ChainedEvent): Promise<string> {
    const console = `${this.publicUrl.base}/console`;
    const workspace = await this.workspaces.findBySlug(event.workspace);
    // The event is the installation's own, or its workspace has been deleted.
    if (!workspace)
      return slackText(
        SLUG.test(event.workspace) ? event.workspace : 'The installation',
        sentenceOf(event),
        console,
      );
    const userId = userIdOf(event);
    const user =
      userId === undefined ? undefined : await this.users.findById(committed(workspace.id), userId);
    const view = event.type.startsWith('alert.') ? 'alerts' : 'audit';
    return slackText(
      workspace.name,
      sentenceOf(event, user?.profile.userName),
      `${console}/workspaces/${workspace.slug}/${view}`,
    );
  }
}
