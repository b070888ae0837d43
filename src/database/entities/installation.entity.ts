import { Column, Entity, PrimaryColumn } from 'typeorm';

export type InstallationKey = 'secret_fingerprint' | 'admin_token_hash';

/** Facts about the installation as a whole. */
@Entity('installation')
export class InstallationRow {
  @PrimaryColumn('text') name!: InstallationKey;
  @Column('text') value!: string;
}
