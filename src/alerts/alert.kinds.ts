/** The worst comes first. */
export const SEVERITIES = ['critical', 'warning'] as const;
export type Severity = (typeof SEVERITIES)[number];

/** Programs depend on these names. A title goes into audit events, so it names no one. */
export const KINDS = {
  leaver_has_access: { severity: 'critical', title: 'A leaver still has access' },
  writes_missed: { severity: 'critical', title: 'Changes from the identity provider were lost' },
  no_credential: { severity: 'critical', title: 'The identity provider has no working token' },
  mass_removal: { severity: 'critical', title: 'Many people lost their access at once' },
  delivery_failing: { severity: 'critical', title: 'Events are not being delivered' },
  sync_failing: { severity: 'warning', title: 'Requests from the identity provider have failed' },
  sync_silent: { severity: 'warning', title: 'The identity provider has fallen silent' },
  credential_expiring: { severity: 'warning', title: 'A token or client expires soon' },
  possible_duplicate: { severity: 'warning', title: 'Two accounts may be mixed up' },
  seats_full: { severity: 'warning', title: 'A licence has no free seat' },
  owner_inactive: { severity: 'warning', title: 'The owner is inactive' },
  rule_broken: { severity: 'warning', title: 'A rule names a group that does not exist' },
} as const satisfies Record<string, { severity: Severity; title: string }>;

export type AlertKind = keyof typeof KINDS;

export const ALERT_KINDS = Object.keys(KINDS) as AlertKind[];
