// Drives Latchkey with the MCP SDK's client and server. oidc_mcp_test.go sets up what INPUT describes.
import assert from 'node:assert/strict'
import {once} from 'node:events'
import {readFileSync} from 'node:fs'
import https from 'node:https'
import {after, it} from 'node:test'
import {UnauthorizedError} from '@modelcontextprotocol/sdk/client/auth.js'
import {Client} from '@modelcontextprotocol/sdk/client/index.js'
import {StreamableHTTPClientTransport} from '@modelcontextprotocol/sdk/client/streamableHttp.js'
import {InvalidTokenError} from '@modelcontextprotocol/sdk/server/auth/errors.js'
import {requireBearerAuth} from '@modelcontextprotocol/sdk/server/auth/middleware/bearerAuth.js'
import {getOAuthProtectedResourceMetadataUrl} from '@modelcontextprotocol/sdk/server/auth/router.js'
import {McpServer} from '@modelcontextprotocol/sdk/server/mcp.js'
import {StreamableHTTPServerTransport} from '@modelcontextprotocol/sdk/server/streamableHttp.js'
import express from 'express'
import * as jose from 'jose'
import {z} from 'zod'
import {agent, clientMetadata, redirectUrl} from './agent.js'
import {Browser} from './browser.js'

const {issuer, user, resource, certFile, keyFile} = JSON.parse(process.env.INPUT)
const scope = 'notes:read'

// The MCP server.

const {jwks_uri} = await (await fetch(`${issuer}/.well-known/openid-configuration`)).json()
const keys = jose.createRemoteJWKSet(new URL(jwks_uri))

async function verifyAccessToken(token) {
  const {payload} = await jose.jwtVerify(token, keys, {issuer, audience: resource, typ: 'at+jwt'}).catch((error) => {
    throw new InvalidTokenError(error.code)
  })
  return {token, clientId: payload.client_id, scopes: payload.scope.split(' '), expiresAt: payload.exp, extra: {user: payload.sub}}
}

const {hostname, port, pathname} = new URL(resource)
const resourceMetadataUrl = getOAuthProtectedResourceMetadataUrl(new URL(resource))
const guard = requireBearerAuth({verifier: {verifyAccessToken}, requiredScopes: [scope], resourceMetadataUrl})
const app = express()
app.get(new URL(resourceMetadataUrl).pathname, (_, response) => {
  response.json({resource, authorization_servers: [issuer], scopes_supported: [scope]})
})
app.get(pathname, (_, response) => response.sendStatus(405))
app.post(pathname, guard, express.json(), async (request, response) => {
  const server = new McpServer({name: 'notes', version: '1.0.0'})
  server.registerTool('read_note', {inputSchema: {title: z.string()}}, ({title}, {authInfo}) => ({
    content: [],
    structuredContent: {title, user: authInfo.extra.user, client: authInfo.clientId, scopes: authInfo.scopes},
  }))
  const transport = new StreamableHTTPServerTransport({enableJsonResponse: true})
  response.on('close', () => server.close())
  await server.connect(transport)
  await transport.handleRequest(request, response, request.body)
})
const notes = app.listen(Number(port), hostname)
await once(notes, 'listening')

// The agent.

let documentFetches = 0
const site = https.createServer({cert: readFileSync(certFile), key: readFileSync(keyFile)}, (_, response) => {
  documentFetches++
  response.setHeader('content-type', 'application/json').end(JSON.stringify({client_id: documentUrl, ...clientMetadata}))
})
await once(site.listen(0, '127.0.0.1'), 'listening')
const documentUrl = `https://127.0.0.1:${site.address().port}/agent.json`

after(() => {
  for (const server of [notes, site]) server.close().closeAllConnections()
})

// callTool goes from a 401 to a tool call, and on through a refresh. It returns the client's
// id, and the POST requests that led to the browser being opened, as "status address".
async function callTool(options) {
  const browser = new Browser(issuer)
  const saved = {}
  const authProvider = {...agent(browser, saved), ...options}
  const posts = []
  async function recording(address, request) {
    const answer = await fetch(address, request)
    if (request?.method === 'POST') posts.push(`${answer.status} ${address}`)
    return answer
  }
  const transport = () => new StreamableHTTPClientTransport(new URL(resource), {authProvider, fetch: recording})
  const client = new Client({name: 'agent', version: '1.0.0'})

  const first = transport()
  await assert.rejects(client.connect(first), UnauthorizedError)
  const before = posts.splice(0)
  await browser.signIn(user)
  browser.sees(clientMetadata.client_name, '127.0.0.1')
  await browser.press('Allow')
  const answer = browser.sentTo(redirectUrl).searchParams
  assert.equal(answer.get('iss'), issuer)
  await first.finishAuth(answer.get('code'))
  assert.deepEqual(posts.splice(0), [`200 ${issuer}/oidc/token`])

  await client.connect(transport())
  try {
    const id = saved.client.client_id
    async function read(title) {
      const result = await client.callTool({name: 'read_note', arguments: {title}})
      assert.deepEqual(result.structuredContent, {title, user: user.id, client: id, scopes: [scope]})
    }
    await read('Shopping')

    // The SDK refreshes when the server refuses its token.
    const spent = saved.tokens.refresh_token
    saved.tokens.access_token = 'expired'
    posts.length = 0
    await read('Travel')
    assert.deepEqual(posts, [`401 ${resource}`, `200 ${issuer}/oidc/token`, `200 ${resource}`])
    assert.notEqual(saved.tokens.refresh_token, spent)
    return {id, before}
  } finally {
    await client.close()
  }
}

it('calls a tool after dynamic registration', async () => {
  const {before} = await callTool()
  assert.deepEqual(before, [`401 ${resource}`, `201 ${issuer}/oidc/register`])
})

it('calls a tool with a metadata document for its id', async () => {
  assert.deepEqual(await callTool({clientMetadataUrl: documentUrl}), {id: documentUrl, before: [`401 ${resource}`]})
  assert.ok(documentFetches > 0)
})
