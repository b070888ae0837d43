import { Box, Button, Stack, Text } from '@mantine/core';
import { useSessionStorage } from '@mantine/hooks';
import {
  IconArrowRight,
  IconBell,
  IconCircleNumber1,
  IconCircleNumber2,
  IconCircleNumber3,
  IconCircleNumber4,
  IconCircleNumber5,
} from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { Link, Navigate, Route, Routes } from 'react-router';
import { api } from '../api';
import { Frame, Sections } from '../components/Frame';
import { Loaded } from '../components/Loaded';
import { View } from '../components/View';
import { useToken } from '../session';
import { Alerts } from '../views/Alerts';
import { AlertBanner, AlertCount } from '../views/Health';
import { Problems } from '../views/Problems';
import { Rules } from '../views/Rules';
import { WorkspaceContext } from '../workspace';
import { ChooseProvider } from './ChooseProvider';
import { Connect } from './Connect';
import { PROVIDERS } from './providers';
import { Status } from './Status';

const ICON = { size: 18, stroke: 1.75 };

export default function SetupApp(): ReactNode {
  const token = useToken();
  return (
    <Frame name="Provisioning set-up" home="/setup">
      {token === null ? <DeadLink /> : <Opened key={token} />}
    </Frame>
  );
}

function DeadLink(): ReactNode {
  return (
    <Box maw="32rem" mx="auto" className="card">
      <View title="This link no longer works">
        <Text>
          It has expired or was revoked, or only a part of it was opened. Ask whoever sent it to
          you, or the support of the application that you are connecting, for a new one.
        </Text>
        <Text c="dimmed" size="sm">
          Provisioning that is already set up goes on as before.
        </Text>
      </View>
    </Box>
  );
}

function Opened(): ReactNode {
  const me = api.useQuery('get', '/api/v1/me');
  return (
    <Loaded query={me}>
      {({ workspace }) => (workspace === null ? <DeadLink /> : <Steps slug={workspace} />)}
    </Loaded>
  );
}

function Steps({ slug }: { slug: string }): ReactNode {
  const query = api.useQuery('get', '/api/v1/workspaces/{slug}', { params: { path: { slug } } });
  const [choice, setChoice] = useSessionStorage({
    key: 'muster.provider',
    defaultValue: '',
    getInitialValueInEffect: false,
  });
  const provider = PROVIDERS[choice];
  const sections = [
    { to: '/setup', label: 'Provider', icon: <IconCircleNumber1 {...ICON} /> },
    { to: '/setup/connect', label: 'Connect', icon: <IconCircleNumber2 {...ICON} /> },
    { to: '/setup/status', label: 'Status', icon: <IconCircleNumber3 {...ICON} /> },
    {
      to: '/setup/problems',
      label: 'Problems',
      icon: <IconCircleNumber4 {...ICON} />,
    },
    { to: '/setup/roles', label: 'Roles and licences', icon: <IconCircleNumber5 {...ICON} /> },
  ];
  const alerts = {
    to: '/setup/alerts',
    label: 'Alerts',
    icon: <IconBell {...ICON} />,
    badge: <AlertCount />,
  };
  const step = (view: ReactNode, index: number): ReactNode => {
    const next = sections[index + 1];
    return (
      <Stack gap="lg">
        <AlertBanner to={alerts.to} />
        {view}
        {next && (
          <Button
            component={Link}
            to={next.to}
            variant="default"
            ml="auto"
            rightSection={<IconArrowRight size={16} />}
          >
            Next: {next.label}
          </Button>
        )}
      </Stack>
    );
  };
  return (
    <Loaded query={query}>
      {(workspace) => (
        <WorkspaceContext value={workspace}>
          <Text fw={600} mb="md" px="sm">
            {workspace.name}
          </Text>
          <Sections label="Steps" sections={[...sections, alerts]}>
            <Routes>
              <Route
                index
                element={step(<ChooseProvider choice={choice} onChoice={setChoice} />, 0)}
              />
              <Route path="connect" element={step(<Connect provider={provider} />, 1)} />
              <Route path="status" element={step(<Status />, 2)} />
              <Route path="problems" element={step(<Problems isCustomer />, 3)} />
              <Route path="roles" element={step(<Rules />, 4)} />
              <Route path="alerts" element={<Alerts isCustomer />} />
              <Route path="*" element={<Navigate to="/setup" replace />} />
            </Routes>
          </Sections>
        </WorkspaceContext>
      )}
    </Loaded>
  );
}
