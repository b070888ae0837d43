import { Anchor, Group, Text } from '@mantine/core';
import {
  IconAlertTriangle,
  IconArrowsSplit,
  IconBell,
  IconHistory,
  IconKey,
  IconLayoutDashboard,
  IconSettings,
  IconUser,
  IconUsers,
  IconWebhook,
} from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { Link, Route, Routes, useParams } from 'react-router';
import { api } from '../api';
import { Sections } from '../components/Frame';
import { Loaded } from '../components/Loaded';
import { View } from '../components/View';
import { Alerts } from '../views/Alerts';
import { AlertCount } from '../views/Health';
import { Problems } from '../views/Problems';
import { Rules } from '../views/Rules';
import { WorkspaceContext } from '../workspace';
import { Access } from './Access';
import { Audit } from './Audit';
import { Groups } from './Groups';
import { ImportMembers } from './ImportMembers';
import { Member } from './Member';
import { Members } from './Members';
import { NotFound } from './NotFound';
import { Overview } from './Overview';
import { Webhook } from './Webhook';
import { Webhooks } from './Webhooks';
import { WorkspaceSettings } from './WorkspaceSettings';

const ICON = { size: 18, stroke: 1.75 };

export function WorkspaceViews(): ReactNode {
  const { slug = '' } = useParams();
  const query = api.useQuery('get', '/api/v1/workspaces/{slug}', { params: { path: { slug } } });
  const base = `/console/workspaces/${slug}`;
  const sections = [
    { to: base, label: 'Overview', icon: <IconLayoutDashboard {...ICON} /> },
    { to: `${base}/alerts`, label: 'Alerts', icon: <IconBell {...ICON} />, badge: <AlertCount /> },
    { to: `${base}/problems`, label: 'Problems', icon: <IconAlertTriangle {...ICON} /> },
    { to: `${base}/members`, label: 'Members', icon: <IconUser {...ICON} /> },
    { to: `${base}/groups`, label: 'Groups', icon: <IconUsers {...ICON} /> },
    { to: `${base}/rules`, label: 'Rules', icon: <IconArrowsSplit {...ICON} /> },
    { to: `${base}/audit`, label: 'Audit log', icon: <IconHistory {...ICON} /> },
    { to: `${base}/webhooks`, label: 'Webhooks', icon: <IconWebhook {...ICON} /> },
    { to: `${base}/access`, label: 'Access', icon: <IconKey {...ICON} /> },
    { to: `${base}/settings`, label: 'Settings', icon: <IconSettings {...ICON} /> },
  ];
  return (
    <Loaded query={query}>
      {(workspace) => (
        <WorkspaceContext value={workspace}>
          <Group gap={6} mb="md" px="sm">
            <Anchor component={Link} to="/console">
              Workspaces
            </Anchor>
            <Text c="dimmed">/</Text>
            <Text fw={600}>{workspace.name}</Text>
          </Group>
          <Sections label="Workspace" sections={sections}>
            <Routes key={slug}>
              <Route index element={<Overview />} />
              <Route path="alerts" element={<Alerts />} />
              <Route path="problems" element={<Problems />} />
              <Route path="members" element={<Members />} />
              <Route path="members/import" element={<ImportMembers />} />
              <Route path="members/:id" element={<Member />} />
              <Route path="groups" element={<Groups />} />
              <Route path="rules" element={<Rules isOperator />} />
              <Route path="audit" element={<Audit />} />
              <Route
                path="webhooks"
                element={
                  <View title="Webhooks">
                    <Webhooks slug={slug} />
                  </View>
                }
              />
              <Route path="webhooks/:id" element={<Webhook />} />
              <Route path="access" element={<Access />} />
              <Route path="settings" element={<WorkspaceSettings />} />
              <Route path="*" element={<NotFound />} />
            </Routes>
          </Sections>
        </WorkspaceContext>
      )}
    </Loaded>
  );
}
