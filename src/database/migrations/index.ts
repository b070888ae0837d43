import { InitialSchema1797724800000 } from './1797724800000-initial-schema';
import { Leavers1797811200000 } from './1797811200000-leavers';
import { Rules1797897600000 } from './1797897600000-rules';
import { Application1797984000000 } from './1797984000000-application';
import { OAuth1798070400000 } from './1798070400000-oauth';
import { SetupRoles1798156800000 } from './1798156800000-setup-roles';
import { AdditiveOrderedIndexes1798243200000 } from './1798243200000-ordered-indexes';
import { RightPerson1798329600000 } from './1798329600000-right-person';
import { Clocks1798416000000 } from './1798416000000-clocks';
import { GroupUnits1798502400000 } from './1798502400000-group-units';
import { AdditiveErrorCodes1798588800000 } from './1798588800000-error-codes';
import { Alerts1798675200000 } from './1798675200000-alerts';

export const MIGRATIONS = [
  InitialSchema1797724800000,
  Leavers1797811200000,
  Rules1797897600000,
  Application1797984000000,
  OAuth1798070400000,
  SetupRoles1798156800000,
  AdditiveOrderedIndexes1798243200000,
  RightPerson1798329600000,
  Clocks1798416000000,
  GroupUnits1798502400000,
  AdditiveErrorCodes1798588800000,
  Alerts1798675200000,
];
