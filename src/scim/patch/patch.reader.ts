import { isObject, membersNamed } from '../../common/json';
import { formatCount, LIMITS } from '../../common/limits';
import { quote } from '../../common/text';
import { lastOf, nameOf } from '../../schema/attribute';
import { resolvePath, type ResourceType } from '../../schema/resource-type';
import { PatchOperationDto, PatchRequestDto } from '../dto/patch.dto';
import type { Edit, Op } from '../input/edit';
import { editsOfOperation } from '../input/edit.normaliser';
import { readMessage } from '../input/message.reader';
import { decidesAccess } from '../input/target.resolver';
import type { Warn } from '../input/value.normaliser';
import { ScimError, scimOneRefused } from '../scim.error';

/** Reads a PatchOp message into edits, in order. */
export function editsOfPatch(type: ResourceType, body: unknown, warn: Warn): Edit[] {
  refuseAttributesOutsideOperations(type, body);
  const { Operations: operations } = readMessage(PatchRequestDto, body);
  if (operations.length > LIMITS.patchOperations) {
    throw new ScimError(
      'invalidValue',
      `The request is past the limit of ${formatCount(LIMITS.patchOperations)} PATCH operations.`,
    );
  }
  return operations.flatMap((operation) => {
    const { op, path, value } = readMessage(PatchOperationDto, operation);
    const stray = Object.keys(operation).find((key) => decidesAccess(type, key));
    if (stray)
      throw new ScimError(
        'invalidSyntax',
        `${quote(stray)} stands beside op, where it would have no effect.`,
      );
    const edits = editsOfOperation(
      type,
      op.trim().toLowerCase() as Op,
      path?.trim() ?? '',
      value,
      warn,
    );
    for (const edit of edits) requireClearIntent(edit, operation);
    return edits;
  });
}

/** SCIM 1.1 patched with a partial resource. Ignoring its `active` or `members` would answer 200 to nothing. */
function refuseAttributesOutsideOperations(type: ResourceType, body: unknown): void {
  if (!isObject(body)) return;
  const stray = Object.keys(body).find((key) => {
    const path = resolvePath(type, key);
    return path && path[0]?.mutability !== 'readOnly';
  });
  if (stray === undefined) return;
  if (membersNamed(body, 'Operations').length === 0) throw scimOneRefused();
  throw new ScimError(
    'invalidSyntax',
    `${quote(stray)} stands outside Operations, where it would have no effect.`,
  );
}

function requireClearIntent({ op, path, where, value }: Edit, operation: object): void {
  const attribute = lastOf(path);
  const name = nameOf(path);
  if (value === undefined && attribute.required) {
    throw new ScimError('mutability', `${name} is required, so it cannot be removed.`);
  }
  if (value === undefined && name === 'active') {
    throw new ScimError(
      'invalidValue',
      'active cannot be removed, which could mean either. Set it to true or false.',
    );
  }
  if (op !== 'remove' || where || name !== 'members' || Array.isArray(value)) return;
  if (Object.keys(operation).some((key) => !/^(op|path|name)$/i.test(key))) {
    throw new ScimError(
      'invalidValue',
      'It is not clear which members to remove. List them in value, or send only op and path to remove all.',
    );
  }
}
