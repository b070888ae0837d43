import {
  ActionIcon,
  Anchor,
  Box,
  Group,
  NavLink,
  useComputedColorScheme,
  useMantineColorScheme,
} from '@mantine/core';
import { IconMoon, IconSun } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { Link, useLocation } from 'react-router';
import logo from '../logo.svg';

export function Frame({
  name,
  home,
  actions,
  children,
}: {
  name: string;
  home: string;
  actions?: ReactNode;
  children: ReactNode;
}): ReactNode {
  const { setColorScheme } = useMantineColorScheme();
  const isDark = useComputedColorScheme() === 'dark';
  return (
    <>
      <header className="top">
        <Group className="frame" mih={56} py={6} gap="xs" justify="space-between">
          <Anchor component={Link} to={home} c="inherit" fw={650} underline="never">
            <Group gap="xs" wrap="nowrap">
              <img src={logo} alt="" width={26} height={26} />
              {name}
            </Group>
          </Anchor>
          <Group gap={4} wrap="nowrap">
            {actions}
            <ActionIcon
              variant="default"
              size="lg"
              aria-label={isDark ? 'Use light colours' : 'Use dark colours'}
              onClick={() => setColorScheme(isDark ? 'light' : 'dark')}
            >
              {isDark ? <IconSun size={18} /> : <IconMoon size={18} />}
            </ActionIcon>
          </Group>
        </Group>
      </header>
      <Box component="main" className="frame" py="xl">
        {children}
      </Box>
    </>
  );
}

export interface Section {
  readonly to: string;
  readonly label: string;
  readonly icon: ReactNode;
  readonly badge?: ReactNode;
}

/** Links to the sections beside the one that is open, or above it on a phone. The first is the default. */
export function Sections({
  label,
  sections,
  children,
}: {
  label: string;
  sections: Section[];
  children: ReactNode;
}): ReactNode {
  const { pathname } = useLocation();
  const open = sections.findLast(({ to }) => pathname.startsWith(to));
  return (
    <div className="sided">
      <nav aria-label={label}>
        {sections.map((section) => (
          <NavLink
            key={section.to}
            component={Link}
            to={section.to}
            label={section.label}
            leftSection={section.icon}
            rightSection={section.badge}
            active={section === open}
            aria-current={section === open ? 'page' : undefined}
          />
        ))}
      </nav>
      <div>{children}</div>
    </div>
  );
}
