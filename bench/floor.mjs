import 'reflect-metadata';
import { Body, Controller, Get, Module, Post, Query } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import Sqlite from 'better-sqlite3';
import pg from 'pg';

// The least that a server on this stack can do: one indexed read, or one durable insert.

const COLUMNS = 'name text NOT NULL UNIQUE, body text NOT NULL';

async function onPostgres(connectionString) {
  const pool = new pg.Pool({ connectionString, max: 12 });
  await pool.query(`CREATE TABLE users (id bigserial PRIMARY KEY, ${COLUMNS})`);
  const statement =
    (name, text) =>
    async (...values) =>
      (await pool.query({ name, text, values })).rows[0];
  return {
    insert: statement('insert', 'INSERT INTO users (name, body) VALUES ($1, $2) RETURNING id'),
    find: statement('find', 'SELECT id, body FROM users WHERE name = $1'),
  };
}

function onSqlite() {
  const database = new Sqlite('floor.db');
  database.exec(
    `PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE users (id INTEGER PRIMARY KEY, ${COLUMNS})`,
  );
  const statement = (sql) => {
    const prepared = database.prepare(sql);
    return (...values) => prepared.all(values)[0];
  };
  return {
    insert: statement('INSERT INTO users (name, body) VALUES (?, ?) RETURNING id'),
    find: statement('SELECT id, body FROM users WHERE name = ?'),
  };
}

const store = process.env.DATABASE_URL ? await onPostgres(process.env.DATABASE_URL) : onSqlite();

class Users {
  async create(user) {
    const { id } = await store.insert(user.userName, JSON.stringify(user));
    return { id: String(id), ...user };
  }

  async find(filter) {
    const { id, body } = await store.find(filter.split('"')[1]);
    return { totalResults: 1, Resources: [{ id: String(id), ...JSON.parse(body) }] };
  }
}

// Plain JavaScript has no decorator syntax.
for (const [name, route, parameter] of [
  ['create', Post(), Body()],
  ['find', Get(), Query('filter')],
]) {
  route(Users.prototype, name, Object.getOwnPropertyDescriptor(Users.prototype, name));
  parameter(Users.prototype, name, 0);
}
Controller('Users')(Users);
class Floor {}
Module({ controllers: [Users] })(Floor);

const app = await NestFactory.create(Floor, new FastifyAdapter({ skipMiddie: true }), {
  logger: false,
});
const server = app.getHttpAdapter().getInstance();
server.addContentTypeParser(
  'application/scim+json',
  { parseAs: 'string' },
  server.getDefaultJsonParser('error', 'error'),
);
await app.listen(0, '127.0.0.1');
console.log(JSON.stringify({ url: await app.getUrl(), token: 'none' }));
