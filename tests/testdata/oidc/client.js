// Drives Latchkey with openid-client. oidc_client_test.go sets up what INPUT describes.
import assert from 'node:assert/strict'
import {describe, it} from 'node:test'
import * as jose from 'jose'
import * as oidc from 'openid-client'
import {Browser} from './browser.js'

const {tenants, privateKey, resource, callback, signedOut} = JSON.parse(process.env.INPUT)
const key = await jose.importJWK(privateKey, privateKey.alg)
// The client is registered with no port.
const loopback = 'http://127.0.0.1:49152/callback'

const methods = {
  none: oidc.None,
  client_secret_basic: oidc.ClientSecretBasic,
  client_secret_post: oidc.ClientSecretPost,
  private_key_jwt: () => oidc.PrivateKeyJwt({key, kid: privateKey.kid}),
}

function discover(tenant, id, method, {secret = tenant.secrets[id], algorithm} = {}) {
  const execute = [oidc.allowInsecureRequests, oidc.enableNonRepudiationChecks]
  return oidc.discovery(new URL(tenant.issuer), id, undefined, methods[method](secret), {execute, algorithm})
}

// refused checks OAuth's error, whether it came in a body, a redirect or a challenge.
function refused(promise, want) {
  return assert.rejects(promise, (error) => {
    const got = error instanceof oidc.WWWAuthenticateChallengeError ? error.cause[0].parameters.error : error.error
    if (got !== want) throw error
    return true
  })
}

// unknownClient is refused for invalid_client. openid-client leaves the body unread if there is a challenge.
async function unknownClient(promise) {
  const error = await promise.then(() => assert.fail('the client is accepted'), (error) => error)
  const body = error instanceof oidc.WWWAuthenticateChallengeError ? await error.response.json() : error
  if (body.error !== 'invalid_client') throw error
}

function has(object, want) {
  assert.deepEqual(Object.fromEntries(Object.keys(want).map((name) => [name, object[name]])), want)
}

// begin sends the browser to authorize, and returns what redeems the code once it is back.
async function begin(config, browser, parameters = {}) {
  const request = {redirect_uri: callback, scope: 'openid', state: oidc.randomState(), ...parameters}
  if (request.scope.split(' ').includes('openid')) request.nonce = oidc.randomNonce()
  const verifier = oidc.randomPKCECodeVerifier()
  const challenge = {code_challenge: await oidc.calculatePKCECodeChallenge(verifier), code_challenge_method: 'S256'}
  await browser.open(oidc.buildAuthorizationUrl(config, {...request, ...challenge}))
  const checks = {pkceCodeVerifier: verifier, expectedState: request.state, expectedNonce: request.nonce, maxAge: request.max_age}
  return (changed) =>
    oidc.authorizationCodeGrant(config, browser.sentTo(request.redirect_uri), {...checks, ...changed}, request.resource && {resource: request.resource})
}

// signIn takes a new browser through a first-party client's flow, which asks for no consent.
async function signIn(tenant, config, parameters) {
  const browser = new Browser(tenant.issuer)
  const redeem = await begin(config, browser, parameters)
  await browser.signIn(tenant.user)
  return {browser, redeem, tokens: await redeem()}
}

// accessClaims verifies an access token as a resource server would.
async function accessClaims(config, token, audience) {
  const {issuer, jwks_uri} = config.serverMetadata()
  return (await jose.jwtVerify(token, jose.createRemoteJWKSet(new URL(jwks_uri)), {issuer, audience, typ: 'at+jwt'})).payload
}

async function refresh(config, tokens) {
  const next = await oidc.refreshTokenGrant(config, tokens.refresh_token)
  assert.ok(next.refresh_token)
  assert.notEqual(next.refresh_token, tokens.refresh_token)
  assert.notEqual(next.access_token, tokens.access_token)
  assert.equal(next.scope, tokens.scope)
  const {sub, sid, aud, auth_time} = tokens.claims()
  has(next.claims(), {sub, sid, aud, auth_time})
  return next
}

async function ended(config, tokens) {
  await refused(oidc.fetchUserInfo(config, tokens.access_token, tokens.claims().sub), 'invalid_token')
  await refused(oidc.refreshTokenGrant(config, tokens.refresh_token), 'invalid_grant')
}

function testTenant(tenant, other) {
  const {issuer, user} = tenant

  it('discovers the same metadata by OpenID Connect and by RFC 8414', async () => {
    const metadata = (await discover(tenant, 'cli', 'none', {algorithm: 'oidc'})).serverMetadata()
    assert.deepEqual({...(await discover(tenant, 'cli', 'none', {algorithm: 'oauth2'})).serverMetadata()}, {...metadata})
    has(metadata, {
      issuer,
      jwks_uri: `${issuer}/oidc/jwks`,
      response_types_supported: ['code'],
      code_challenge_methods_supported: ['S256'],
      authorization_response_iss_parameter_supported: true,
      registration_endpoint: undefined,
    })
    assert.deepEqual(metadata.token_endpoint_auth_methods_supported.toSorted(), Object.keys(methods).sort())
  })

  it('signs in with consent, reads userinfo and refreshes, with client_secret_basic', async () => {
    const config = await discover(tenant, 'web', 'client_secret_basic')
    const browser = new Browser(issuer)
    const request = {scope: 'openid profile email roles', max_age: 600}

    let redeem = await begin(config, browser, request)
    await browser.signIn(user)
    browser.sees('Notes on the web', new URL(callback).host)
    await browser.press('Deny')
    await refused(redeem(), 'access_denied')

    redeem = await begin(config, browser, request)
    await browser.press('Allow')
    const tokens = await redeem()
    const claims = {sub: user.id, email: user.email, name: user.name, roles: ['reader']}
    has(tokens.claims(), {...claims, iss: issuer, aud: 'web', amr: ['pwd']})
    assert.equal(jose.decodeProtectedHeader(tokens.id_token).alg, 'RS256')
    has(await oidc.fetchUserInfo(config, tokens.access_token, user.id), claims)
    has(await accessClaims(config, tokens.access_token, 'web'), {sub: user.id, client_id: 'web', tenant_id: tenant.id})

    const next = await refresh(config, await refresh(config, tokens))
    has(await oidc.fetchUserInfo(config, next.access_token, user.id), claims)

    // Neither the password nor consent is asked for again.
    redeem = await begin(config, browser, {...request, prompt: 'none'})
    has((await redeem()).claims(), {sub: user.id, auth_time: tokens.claims().auth_time})
  })

  it('signs in as a public client on a loopback port, and is asked every time', async () => {
    const config = await discover(tenant, 'cli', 'none')
    const browser = new Browser(issuer)
    let redeem = await begin(config, browser, {redirect_uri: loopback})
    await browser.signIn(user)
    await browser.press('Allow')
    const tokens = await refresh(config, await redeem())
    has(await oidc.fetchUserInfo(config, tokens.access_token, user.id), {sub: user.id, email: undefined})

    redeem = await begin(config, browser, {redirect_uri: loopback})
    await browser.press('Allow')
    await refused(redeem({pkceCodeVerifier: oidc.randomPKCECodeVerifier()}), 'invalid_grant')
  })

  for (const [id, method] of [['own', 'client_secret_basic'], ['own', 'client_secret_post'], ['keyed', 'private_key_jwt']]) {
    it(`signs in, refreshes, introspects and revokes with ${method}`, async () => {
      const config = await discover(tenant, id, method)
      const tokens = await refresh(config, (await signIn(tenant, config)).tokens)
      has(tokens.claims(), {sub: user.id, aud: id})
      for (const token of [tokens.access_token, tokens.refresh_token]) {
        has(await oidc.tokenIntrospection(config, token), {active: true, sub: user.id, client_id: id, scope: 'openid'})
      }
      await oidc.tokenRevocation(config, tokens.refresh_token)
      for (const token of [tokens.access_token, tokens.refresh_token]) {
        assert.deepEqual(await oidc.tokenIntrospection(config, token), {active: false})
      }
      await ended(config, tokens)
    })

    it(`gets a token by client credentials with ${method}`, async () => {
      const config = await discover(tenant, id, method)
      const tokens = await oidc.clientCredentialsGrant(config, {scope: 'notes:read', resource})
      has(tokens, {token_type: 'bearer', scope: 'notes:read', refresh_token: undefined, id_token: undefined})
      const claims = {sub: `client:${id}`, client_id: id, permissions: ['notes:read']}
      has(await accessClaims(config, tokens.access_token, resource), {...claims, tenant_id: tenant.id})
      has(await oidc.tokenIntrospection(await discover(tenant, 'api', 'client_secret_basic'), tokens.access_token), {...claims, active: true})
    })
  }

  it('gives a resource what the user holds, and lets only it and the client introspect', async () => {
    const config = await discover(tenant, 'web', 'client_secret_post')
    const browser = new Browser(issuer)
    const redeem = await begin(config, browser, {scope: 'notes:read notes:write', resource})
    await browser.signIn(user)
    await browser.press('Allow')
    const tokens = await redeem()
    has(tokens, {scope: 'notes:read', id_token: undefined})
    const claims = {sub: user.id, client_id: 'web', scope: 'notes:read', permissions: ['notes:read']}
    has(await accessClaims(config, tokens.access_token, resource), claims)

    const api = await discover(tenant, 'api', 'client_secret_basic')
    has(await oidc.tokenIntrospection(api, tokens.access_token), {...claims, active: true, iss: issuer})
    assert.deepEqual(await oidc.tokenIntrospection(await discover(tenant, 'keyed', 'private_key_jwt'), tokens.access_token), {active: false})
    await oidc.tokenRevocation(config, tokens.access_token, {token_type_hint: 'access_token'})
    assert.deepEqual(await oidc.tokenIntrospection(api, tokens.access_token), {active: false})
  })

  it('ends a grant whose code is used twice', async () => {
    const config = await discover(tenant, 'own', 'client_secret_post')
    const {redeem, tokens} = await signIn(tenant, config)
    await refused(redeem(), 'invalid_grant')
    await ended(config, tokens)
  })

  it('lets in a device that the user allows, and no other', async () => {
    const config = await discover(tenant, 'cli', 'none')
    const request = {scope: 'openid email'}
    const allowed = await oidc.initiateDeviceAuthorization(config, request)
    const denied = await oidc.initiateDeviceAuthorization(config, request)
    has(allowed, {verification_uri: `${issuer}/oidc/device`, interval: 5})
    const grant = 'urn:ietf:params:oauth:grant-type:device_code'
    await refused(oidc.genericGrantRequest(config, grant, {device_code: allowed.device_code}), 'authorization_pending')

    const browser = new Browser(issuer)
    await browser.open(allowed.verification_uri)
    await browser.signIn(user)
    await browser.press('Continue', {user_code: allowed.user_code})
    browser.sees('Notes in a terminal', allowed.user_code)
    await browser.press('Allow')
    browser.sees('Your device is connected')
    await browser.open(denied.verification_uri_complete)
    await browser.press('Continue')
    await browser.press('Deny')
    browser.sees('The device was not connected')

    const poll = (device) => oidc.pollDeviceAuthorizationGrant(config, device, undefined, {signal: AbortSignal.timeout(60_000)})
    const [tokens] = await Promise.all([poll(allowed), refused(poll(denied), 'access_denied')])
    has(tokens.claims(), {sub: user.id, aud: 'cli', email: user.email})

    const next = await refresh(config, tokens)
    has(await oidc.fetchUserInfo(config, next.access_token, user.id), {email: user.email})
    await oidc.tokenRevocation(config, next.refresh_token)
    await ended(config, next)
  })

  it('signs out with a hint, and keeps only the grant with offline_access', async () => {
    const config = await discover(tenant, 'own', 'client_secret_basic')
    const {browser, tokens} = await signIn(tenant, config)
    const offline = await (await begin(config, browser, {scope: 'openid offline_access'}))()

    const state = oidc.randomState()
    await browser.open(oidc.buildEndSessionUrl(config, {id_token_hint: tokens.id_token, post_logout_redirect_uri: signedOut, state}))
    assert.equal(browser.sentTo(signedOut).searchParams.get('state'), state)
    await refused((await begin(config, browser, {prompt: 'none'}))(), 'login_required')
    await ended(config, tokens)
    await refresh(config, offline)
  })

  it('asks before it signs out with no hint', async () => {
    const config = await discover(tenant, 'own', 'client_secret_basic')
    const {browser, tokens} = await signIn(tenant, config)
    await browser.open(oidc.buildEndSessionUrl(config, {post_logout_redirect_uri: signedOut}))
    const next = await refresh(config, tokens)
    await browser.press('Sign out')
    browser.sentTo(signedOut)
    await refused((await begin(config, browser, {prompt: 'none'}))(), 'login_required')
    await ended(config, next)
  })

  // Both tenants have clients of the same ids, and `keyed` has the same key in both.
  it('has no sign-in, token or secret that is worth anything in the other tenant', async () => {
    const here = await discover(tenant, 'keyed', 'private_key_jwt')
    const there = await discover(other, 'keyed', 'private_key_jwt')
    const {browser, tokens} = await signIn(tenant, here)
    await refused((await begin(there, browser, {prompt: 'none'}))(), 'login_required')
    await ended(there, tokens)
    assert.deepEqual(await oidc.tokenIntrospection(there, tokens.access_token), {active: false})
    await assert.rejects(accessClaims(there, tokens.access_token, 'keyed'), jose.errors.JOSEError)
    await oidc.tokenRevocation(there, tokens.refresh_token)
    await refresh(here, tokens)

    for (const method of ['client_secret_basic', 'client_secret_post']) {
      await unknownClient(oidc.clientCredentialsGrant(await discover(other, 'own', method, {secret: tenant.secrets.own})))
    }
  })
}

describe('openid-client', {concurrency: true}, () => {
  for (const tenant of tenants) {
    describe(`in the tenant ${tenant.id}`, {concurrency: false}, () => testTenant(tenant, tenants.find((other) => other !== tenant)))
  }
})
