import { NestFactory } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import type { AddressInfo } from 'node:net';
import { Authenticator } from '../auth/authenticator.service';
import { Fault, messageOf } from '../common/fault';
import { PublicUrl } from '../config/public-url';
import { RequestRecorder } from '../requests/request-recorder.service';
import { WebhookDispatcher } from '../webhooks/webhook.dispatcher';
import { FirstStart, type FirstTokens } from '../workspaces/first-start.service';
import { AppModule } from './app.module';
import { FaultFilter } from './fault.filter';
import { createAdapter } from './http.adapter';
import { serveDocs } from './openapi';
import { RequestHooks } from './request.hooks';
import type { Runtime } from './runtime';

/** Under the 30 seconds that orchestrators commonly allow before they kill. */
const SHUTDOWN_GRACE_MS = 25_000;

export interface RunningServer {
  readonly url: string;
  readonly port: number;
  /** On the first start only. */
  readonly firstTokens: FirstTokens | undefined;
  /** Finishes the requests in flight, and stores what is buffered. */
  stop(): Promise<void>;
}

export async function startServer(runtime: Runtime): Promise<RunningServer> {
  const { host, port: wantedPort } = runtime.settings;
  const app = await NestFactory.create<NestFastifyApplication>(
    AppModule.with(() => runtime),
    createAdapter(runtime.settings),
    {
      logger: false,
      bodyParser: false,
      abortOnError: false,
    },
  );
  app.useGlobalFilters(app.get(FaultFilter));
  app.get(RequestHooks).attachTo(app.getHttpAdapter().getInstance());
  serveDocs(app);
  await app.init();

  // Before the first tokens are made, so that a port in use does not cost their only showing.
  await app.listen(wantedPort, host).catch((error: unknown) => {
    throw new Fault('invalid', `HOST and PORT cannot be listened on: ${messageOf(error)}`);
  });
  const { port } = app.getHttpServer().address() as AddressInfo;
  app.get(PublicUrl).listeningOn(port);
  await app.get(RequestRecorder).start();
  app.get(WebhookDispatcher).start();
  try {
    return {
      url: app.get(PublicUrl).base,
      port,
      firstTokens: await app.get(FirstStart).setUp(),
      stop: () => stop(app),
    };
  } catch (error) {
    await stop(app);
    throw error;
  }
}

async function stop(app: NestFastifyApplication): Promise<void> {
  const server = app.getHttpServer();
  const deadline = Date.now() + SHUTDOWN_GRACE_MS;
  // Closing ends only the connections that are idle at that moment.
  const sweeper = setInterval(() => {
    if (Date.now() < deadline) server.closeIdleConnections();
    else server.closeAllConnections();
  }, 50);
  await Promise.all([app.close(), app.get(WebhookDispatcher).stop()]);
  clearInterval(sweeper);
  await Promise.all([app.get(RequestRecorder).stop(), app.get(Authenticator).settled()]);
}
