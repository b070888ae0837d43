import { InitialSchema1797724800000 } from './1797724800000-initial-schema';

export const MIGRATIONS = [InitialSchema1797724800000];
