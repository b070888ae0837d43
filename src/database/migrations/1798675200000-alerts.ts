import type { MigrationInterface, QueryRunner } from 'typeorm';

const HOUR_MS = 3_600_000;

function tables(text: string): string {
  return `
    ALTER TABLE workspaces ADD COLUMN health ${text} NOT NULL DEFAULT 'not_connected';
    ALTER TABLE workspaces ADD COLUMN removal_threshold ${text} NOT NULL DEFAULT '{"count":10,"percent":20}';
    ALTER TABLE workspaces ADD COLUMN silence_days bigint DEFAULT 30;
    CREATE INDEX workspaces_by_health ON workspaces (health, slug);

    ALTER TABLE webhooks ADD COLUMN format ${text} NOT NULL DEFAULT 'muster';
    ALTER TABLE webhooks ADD COLUMN is_given_up boolean NOT NULL DEFAULT false;
    ALTER TABLE webhooks ADD COLUMN failed_attempts bigint NOT NULL DEFAULT 0;
    UPDATE webhooks SET failed_attempts = failures,
      is_given_up = COALESCE(disabled_reason <> 'An administrator disabled it.', false);

    CREATE TABLE alerts (
      id ${text} NOT NULL PRIMARY KEY,
      workspace_id bigint NOT NULL,
      kind ${text} NOT NULL,
      severity ${text} NOT NULL,
      state ${text} NOT NULL,
      target_type ${text} NOT NULL,
      target_id ${text} NOT NULL,
      user_ids ${text} NOT NULL,
      facts ${text} NOT NULL,
      grade bigint NOT NULL,
      is_current boolean NOT NULL,
      opened_at ${text} NOT NULL,
      closed_at ${text}
    );
    CREATE UNIQUE INDEX alerts_current ON alerts (workspace_id, kind, target_id) WHERE is_current;
    CREATE INDEX alerts_by_workspace ON alerts (workspace_id, state, severity, opened_at, id);
    CREATE INDEX alerts_by_state ON alerts (state, severity, opened_at, id);

    CREATE TABLE alert_watches (
      workspace_id bigint NOT NULL PRIMARY KEY,
      seq bigint NOT NULL,
      due_at ${text} NOT NULL,
      last_request_at ${text},
      confirmed_leavers ${text} NOT NULL,
      history_end bigint NOT NULL,
      scanned_user_id bigint,
      request_log_end bigint
    );
    CREATE TABLE alert_evidence (
      workspace_id bigint NOT NULL,
      kind ${text} NOT NULL,
      subject ${text} NOT NULL,
      reason ${text} NOT NULL,
      other ${text} NOT NULL,
      seq bigint NOT NULL,
      time ${text} NOT NULL,
      is_dismissed boolean NOT NULL,
      is_dormant boolean NOT NULL,
      PRIMARY KEY (workspace_id, kind, subject, reason, other)
    );
    CREATE INDEX alert_evidence_by_other ON alert_evidence (other, workspace_id);
    CREATE TABLE recent_removals (
      workspace_id bigint NOT NULL,
      user_id bigint NOT NULL,
      time ${text} NOT NULL,
      name_digest ${text},
      is_mass boolean NOT NULL,
      PRIMARY KEY (workspace_id, user_id)
    );
    CREATE INDEX recent_removals_by_name ON recent_removals (workspace_id, name_digest) WHERE name_digest IS NOT NULL;

    CREATE TABLE request_failures (
      workspace_id bigint NOT NULL,
      key ${text} NOT NULL,
      method ${text} NOT NULL,
      code ${text} NOT NULL,
      subject ${text} NOT NULL,
      user_id bigint,
      holder_id bigint,
      name_digest ${text},
      external_id_digest ${text},
      body_digest ${text},
      awaited ${text},
      ends_access boolean NOT NULL,
      is_missed boolean NOT NULL,
      is_mended boolean NOT NULL,
      is_dismissed boolean NOT NULL,
      requests bigint NOT NULL,
      open_since ${text} NOT NULL,
      time ${text} NOT NULL,
      request_id ${text} NOT NULL,
      label ${text},
      message ${text},
      PRIMARY KEY (workspace_id, key)
    );
    CREATE INDEX request_failures_open ON request_failures (workspace_id, subject) WHERE NOT is_mended`;
}

/** Has each workspace looked through once for what is already wrong. The last hour's events count as new. */
function watches(anHourAgo: string): string {
  return `
    INSERT INTO alert_watches (workspace_id, seq, due_at, confirmed_leavers, last_request_at, history_end, scanned_user_id, request_log_end)
    SELECT w.id, 0, '', '[]',
      (SELECT MAX(last_used_at) FROM (
        SELECT last_used_at FROM tokens WHERE workspace_id = w.id AND scope = 'scim'
        UNION ALL SELECT last_used_at FROM oauth_clients WHERE workspace_id = w.id) uses),
      COALESCE((SELECT seq FROM audit_events WHERE workspace_id = w.id AND time < '${anHourAgo}' ORDER BY seq DESC LIMIT 1), 0),
      0,
      (SELECT MAX(id) FROM request_log WHERE workspace_id = w.id AND failed = true)
    FROM workspaces w WHERE w.id > 0 AND w.deleted_at IS NULL`;
}

export class Alerts1798675200000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    const text = runner.dataSource.options.type === 'postgres' ? 'text COLLATE "C"' : 'text';
    for (const statement of tables(text).split(';')) await runner.query(statement);
    await runner.query(watches(new Date(Date.now() - HOUR_MS).toISOString()));
  }

  down(): Promise<void> {
    throw new Error(
      'The earlier schema would forget the alerts and the new settings. Restore a backup.',
    );
  }
}
