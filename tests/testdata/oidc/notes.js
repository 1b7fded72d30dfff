// Drives examples/mcp-server with the MCP SDK's client, which is told only its URL. verify_test.go sets up what INPUT describes.
import assert from 'node:assert/strict'
import {it} from 'node:test'
import {setTimeout} from 'node:timers/promises'
import {UnauthorizedError} from '@modelcontextprotocol/sdk/client/auth.js'
import {Client} from '@modelcontextprotocol/sdk/client/index.js'
import {StreamableHTTPClientTransport} from '@modelcontextprotocol/sdk/client/streamableHttp.js'
import {agent, redirectUrl} from './agent.js'
import {Browser} from './browser.js'

const {issuer, user, resource, adminToken} = JSON.parse(process.env.INPUT)

// administer makes a change, and waits out the second within which it must hold.
async function administer(method, path, body) {
  const answer = await fetch(`${issuer}/apis/v1${path}`, {method, headers: {authorization: `Bearer ${adminToken}`}, body: JSON.stringify(body)})
  assert.equal(answer.status, 200)
  await setTimeout(1000)
}

it('goes from a 401 to tools, which follow what the user holds', async () => {
  await administer('PUT', '/role/reader', {permissions: ['notes:read', 'notes:write']})
  const browser = new Browser(issuer)
  const authProvider = agent(browser)
  const transport = () => new StreamableHTTPClientTransport(new URL(resource), {authProvider})
  const client = new Client({name: 'agent', version: '1.0.0'})
  const first = transport()
  await assert.rejects(client.connect(first), UnauthorizedError)
  await browser.signIn(user)
  await browser.press('Allow')
  await first.finishAuth(browser.sentTo(redirectUrl).searchParams.get('code'))
  await client.connect(transport())
  try {
    const add = (text) => client.callTool({name: 'add_note', arguments: {text}})
    const list = () => client.callTool({name: 'list_notes', arguments: {}})
    assert.deepEqual((await add('Milk')).structuredContent, {count: 1})

    await administer('PUT', '/role/reader', {permissions: ['notes:read']})
    const refused = await add('Eggs')
    assert.ok(refused.isError)
    assert.match(refused.content[0].text, /needs the permission notes:write/)
    assert.deepEqual((await list()).structuredContent, {notes: ['Milk']})

    // The SDK meets a 401, and then cannot refresh.
    await administer('DELETE', `/user/${user.id}/sessions`)
    await assert.rejects(list(), /signed out|Unauthorized/)
  } finally {
    await client.close()
  }
})
