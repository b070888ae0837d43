import type { ButtonProps } from '@mantine/core';
import type { ReactNode } from 'react';
import { changeMember } from '../api';
import { DialogButton } from '../components/actions';

export function DeactivateButton({
  slug,
  id,
  userName,
  button,
}: {
  slug: string;
  id: string;
  userName: string;
  button?: ButtonProps;
}): ReactNode {
  return (
    <DialogButton
      label="Deactivate"
      title={`Deactivate ${userName}?`}
      button={button}
      isDestructive
      action={() => changeMember(slug, id, { active: false })}
    >
      They lose access and their seat at once. If an identity provider manages them, only it can
      bring them back.
    </DialogButton>
  );
}
