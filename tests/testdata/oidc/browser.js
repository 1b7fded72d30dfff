import assert from 'node:assert/strict'
import {parse} from 'node-html-parser'
import {CookieJar} from 'tough-cookie'

// Browser uses Latchkey's pages without JavaScript. It connects to no other origin than
// the issuer's: where a redirect leads away, it stops, and `at` has the address.
export class Browser {
  #jar = new CookieJar()
  #origin
  #page

  constructor(issuer) {
    this.#origin = new URL(issuer).origin
  }

  async open(address, request = {}) {
    this.at = new URL(address)
    this.#page = undefined
    for (let redirects = 0; this.at.origin === this.#origin; redirects++) {
      assert.ok(redirects < 10, `too many redirects, at ${this.at}`)
      const headers = {...request.headers, accept: 'text/html', cookie: await this.#jar.getCookieString(this.at.href)}
      const answer = await fetch(this.at, {...request, headers, redirect: 'manual'})
      for (const cookie of answer.headers.getSetCookie()) await this.#jar.setCookie(cookie, this.at.href)
      const body = await answer.text()
      if (!answer.headers.has('location')) {
        const html = parse(body)
        this.status = answer.status
        this.#page = html.querySelector('main') ?? html
        return
      }
      assert.ok([302, 303].includes(answer.status), `${this.at} redirects with ${answer.status}`)
      this.at = new URL(answer.headers.get('location'), this.at)
      request = {}
    }
  }

  // press sends the form of the button that says this, with values typed in.
  async press(label, typed = {}) {
    const button = this.#page?.querySelectorAll('button').find((b) => b.text.trim() === label)
    assert.ok(button, `no button "${label}" ${this}`)
    const form = button.closest('form')
    const body = new URLSearchParams()
    for (const {attributes: field} of [...form.querySelectorAll('input'), button]) {
      if (field.name && (field.type !== 'checkbox' || 'checked' in field)) body.append(field.name, field.value ?? '')
    }
    for (const [name, value] of Object.entries(typed)) {
      assert.ok(body.has(name), `no field ${name} ${this}`)
      body.set(name, value)
    }
    const action = new URL(form.getAttribute('action') ?? '', this.at)
    if (form.getAttribute('method') === 'post') return this.open(action, {method: 'POST', body, headers: {origin: this.#origin}})
    action.search = body
    return this.open(action)
  }

  signIn({email, password}) {
    return this.press('Sign in', {identifier: email, password})
  }

  sees(...parts) {
    assert.ok(this.#page && this.status === 200 && parts.every((part) => this.#page.text.includes(part)), `want "${parts.join('", "')}" ${this}`)
  }

  // sentTo returns the whole address to which it was sent away, having checked all but the query.
  sentTo(address) {
    assert.equal(this.at.href.split('?')[0], address, `want ${address}, but ${this}`)
    return this.at
  }

  toString() {
    return `at ${this.at}` + (this.#page ? `, with status ${this.status}: ${this.#page.text.replace(/\s+/g, ' ')}` : '')
  }
}
