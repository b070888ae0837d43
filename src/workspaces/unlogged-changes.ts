import { Injectable } from '@nestjs/common';
import { Subject } from 'rxjs';

/**
 * Announces the id of a workspace in which this instance has changed something that makes no audit
 * event, such as a token's last use. Those who follow the log would else not hear of it.
 */
@Injectable()
export class UnloggedChanges extends Subject<number> {}
