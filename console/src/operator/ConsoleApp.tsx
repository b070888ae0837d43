import { ActionIcon, Box, Button, TextInput } from '@mantine/core';
import { IconLogout } from '@tabler/icons-react';
import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { Link, Route, Routes } from 'react-router';
import { client, dataOf } from '../api';
import { Frame } from '../components/Frame';
import { Failure } from '../components/Loaded';
import { View } from '../components/View';
import { setToken, useToken } from '../session';
import { AllAlerts, AllLeavers } from './AllAlerts';
import { Installation } from './Installation';
import { NotFound } from './NotFound';
import { Webhook } from './Webhook';
import { Workspaces } from './Workspaces';
import { WorkspaceViews } from './WorkspaceViews';

const SECTIONS = { alerts: 'Alerts', leavers: 'Leavers', installation: 'Installation' };

export default function ConsoleApp(): ReactNode {
  const token = useToken();
  const actions = token !== null && (
    <>
      {Object.entries(SECTIONS).map(([path, label]) => (
        <Button
          key={path}
          component={Link}
          to={`/console/${path}`}
          variant="subtle"
          color="gray"
          px="xs"
        >
          {label}
        </Button>
      ))}
      <ActionIcon
        variant="default"
        size="lg"
        aria-label="Sign out"
        title="Sign out"
        onClick={() => setToken(null)}
      >
        <IconLogout size={18} />
      </ActionIcon>
    </>
  );
  return (
    <Frame name="Muster" home="/console" actions={actions}>
      {token === null ? (
        <SignIn />
      ) : (
        <Routes key={token}>
          <Route index element={<Workspaces />} />
          <Route path="alerts" element={<AllAlerts />} />
          <Route path="leavers" element={<AllLeavers />} />
          <Route path="installation" element={<Installation />} />
          <Route path="installation/webhooks/:id" element={<Webhook />} />
          <Route path="workspaces/:slug/*" element={<WorkspaceViews />} />
          <Route path="*" element={<NotFound />} />
        </Routes>
      )}
    </Frame>
  );
}

function SignIn(): ReactNode {
  const [token, setText] = useState('');
  const { mutate, isPending, error } = useMutation({
    mutationFn: async () => {
      const { scope } = await dataOf(
        client.GET('/api/v1/me', { headers: { authorization: `Bearer ${token.trim()}` } }),
      );
      if (scope !== 'admin')
        throw new Error(`This token's scope is ${scope}. The console needs the admin token.`);
      setToken(token.trim());
    },
  });
  return (
    <Box
      component="form"
      maw="26rem"
      mx="auto"
      mt="xl"
      className="card"
      onSubmit={(event) => {
        event.preventDefault();
        mutate();
      }}
    >
      <View
        title="Sign in"
        about="The first start printed the admin token, unless MUSTER_ADMIN_TOKEN sets it. It is kept for this tab only."
      >
        <TextInput
          type="password"
          label="Admin token"
          required
          autoComplete="off"
          value={token}
          onChange={({ target }) => setText(target.value)}
        />
        <Failure error={error} />
        <Button type="submit" loading={isPending}>
          Sign in
        </Button>
      </View>
    </Box>
  );
}
