import { Button, Group, Table, VisuallyHidden } from '@mantine/core';
import type { ReactNode } from 'react';
import { useParam } from '../params';
import { Loaded, type Query } from './Loaded';
import { Empty } from './View';

/** Each column by its heading. The heading `Actions` is for screen readers only. */
export type Columns<Row> = Record<string, (row: Row, index: number) => ReactNode>;

interface Props<Row> {
  readonly label: string;
  readonly columns: Columns<Row>;
  readonly empty?: ReactNode;
}

export function Rows<Row>({
  label,
  columns,
  empty,
  rows,
}: Props<Row> & { rows: readonly Row[] }): ReactNode {
  if (rows.length === 0) return <Empty>{empty}</Empty>;
  return (
    <div className="scroll" role="group" aria-label={label} tabIndex={0}>
      <Table verticalSpacing="xs" aria-label={label}>
        <Table.Thead>
          <Table.Tr>
            {Object.keys(columns).map((heading) => (
              <Table.Th key={heading}>
                {heading === 'Actions' ? <VisuallyHidden>{heading}</VisuallyHidden> : heading}
              </Table.Th>
            ))}
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {rows.map((row, index) => (
            <Table.Tr key={(row as { id?: string }).id ?? index}>
              {Object.entries(columns).map(([heading, cell]) => (
                <Table.Td key={heading} ta={heading === 'Actions' ? 'right' : undefined}>
                  {cell(row, index)}
                </Table.Td>
              ))}
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
    </div>
  );
}

/** One page of a list. Its place is the address's parameter `param`. */
export function PagedRows<Row>({
  query,
  param,
  ...table
}: Props<Row> & {
  query: Query<{ data: Row[]; next: string | number | null }>;
  param?: string;
}): ReactNode {
  return (
    <Loaded query={query}>
      {({ data, next }) => (
        <>
          <Rows rows={data} {...table} />
          <Pager next={next} param={param} />
        </>
      )}
    </Loaded>
  );
}

export function Pager({
  next,
  param = 'after',
}: {
  next: string | number | null;
  param?: string;
}): ReactNode {
  const [after, setAfter] = useParam(param);
  if (after === undefined && next === null) return null;
  return (
    <Group justify="flex-end" gap="xs">
      <Button
        variant="default"
        size="xs"
        disabled={after === undefined}
        onClick={() => setAfter('')}
      >
        First page
      </Button>
      <Button
        variant="default"
        size="xs"
        disabled={next === null}
        onClick={() => setAfter(String(next))}
      >
        Next page
      </Button>
    </Group>
  );
}
