import { Injectable } from '@nestjs/common';
import { isIPv6 } from 'node:net';
import { Settings } from './settings';

/** The base of every URL that Muster hands out. It never comes from a request's `Host`. */
@Injectable()
export class PublicUrl {
  base = '';

  constructor(private readonly settings: Settings) {
    this.listeningOn(settings.port);
  }

  /** With `PORT=0` the port is known only once the server listens. */
  listeningOn(port: number): void {
    const { host, publicUrl } = this.settings;
    const reachable = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host;
    this.base = publicUrl ?? `http://${isIPv6(reachable) ? `[${reachable}]` : reachable}:${port}`;
  }
}
