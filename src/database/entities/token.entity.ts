import { Column, Entity, PrimaryColumn } from 'typeorm';

export const TOKEN_SCOPES = ['scim', 'app', 'audit'] as const;
export type TokenScope = (typeof TOKEN_SCOPES)[number];

@Entity('tokens')
export class TokenRow {
  @PrimaryColumn('text') id!: string;
  @Column('bigint') workspace_id!: number;
  @Column('text') name!: string;
  @Column('text') scope!: TokenScope;
  @Column('text') hash!: string;
  @Column('text') created_at!: string;
  @Column('text', { nullable: true }) expires_at!: string | null;
  @Column('text', { nullable: true }) last_used_at!: string | null;
  /** A revoked token's row stays, so that the request log can show who still uses it. */
  @Column('text', { nullable: true }) revoked_at!: string | null;
}
