package main

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tidwall/gjson"
)

// product is how a server takes the three main workloads. In a path or a body,
// {email}, {password}, {id} and {refresh} stand for a user's.
type product struct {
	register, signIn, whoAmI, refresh request
	// Where the answer to a sign-in or a refresh has them.
	idAt, accessAt, refreshAt string
}

const emailAndPassword, refreshBody = `{"email":"{email}","password":"{password}"}`, `{"refresh_token":"{refresh}"}` //nolint:gosec // These are placeholders.

var products = map[string]product{
	"latchkey": {
		register: request{path: "/apis/v1/auth/register", body: emailAndPassword},
		signIn:   request{path: "/apis/v1/auth/login", body: `{"identifier":"{email}","password":"{password}"}`},
		whoAmI:   request{path: "/apis/v1/auth/me"},
		refresh:  request{path: "/apis/v1/auth/refresh", body: refreshBody},
		idAt:     "user.id", accessAt: "token.access_token", refreshAt: "token.refresh_token",
	},
	"supabase": {
		register: request{path: "/signup", body: emailAndPassword},
		signIn:   request{path: "/token?grant_type=password", body: emailAndPassword},
		whoAmI:   request{path: "/user"},
		refresh:  request{path: "/token?grant_type=refresh_token", body: refreshBody},
		idAt:     "user.id", accessAt: "access_token", refreshAt: "refresh_token",
	},
	// PocketBase has one token, which a refresh renews and does not spend.
	"pocketbase": {
		register: request{path: "/api/collections/users/records", body: `{"email":"{email}","password":"{password}","passwordConfirm":"{password}"}`},
		signIn:   request{path: "/api/collections/users/auth-with-password", body: `{"identity":"{email}","password":"{password}"}`},
		whoAmI:   request{path: "/api/collections/users/records/{id}"},
		refresh:  request{path: "/api/collections/users/auth-refresh", body: "{}"},
		idAt:     "record.id", accessAt: "token", refreshAt: "token",
	},
}

func (p *person) fill(r request) request {
	for _, pair := range [][2]string{{"{email}", p.email}, {"{password}", plainPassword}, {"{id}", p.id}, {"{refresh}", p.refresh}} {
		r.path, r.body = strings.Replace(r.path, pair[0], pair[1], 1), strings.ReplaceAll(r.body, pair[0], pair[1])
	}
	r.token, r.want = p.access, p.id
	return r
}

// granting sends a request that gives tokens, and keeps them.
func (of product) granting(r request) func(*person, *client) error {
	return func(p *person, c *client) error {
		answer, err := c.do(p.fill(r))
		p.id, p.access, p.refresh = gjson.GetBytes(answer, of.idAt).Str, gjson.GetBytes(answer, of.accessAt).Str, gjson.GetBytes(answer, of.refreshAt).Str
		if err == nil && (p.id == "" || p.access == "" || p.refresh == "") {
			err = fmt.Errorf("the answer of %s lacks a user or a token", r.path)
		}
		return err
	}
}

// loadOther registers 32 users on a server that somebody has started, and leaves them there.
func loadOther(ctx context.Context, o options, r report) error {
	of, known := products[o.against]
	if !known {
		return fmt.Errorf("-against takes one of %s", strings.Join(slices.Sorted(maps.Keys(products)), ", "))
	}
	c, err := dial(o.url)
	if err != nil {
		return err
	}
	defer c.close()
	server, people := &process{url: o.url}, make([]person, 32)
	for i := range people {
		p := &people[i]
		p.email = "bench-" + strings.ToLower(rand.Text()) + "@example.com"
		if err := cmp.Or(c.check(p.fill(of.register)), of.granting(of.signIn)(p, c)); err != nil {
			return fmt.Errorf("%w; the server must take registrations, with no verification and with its rate limits raised", err)
		}
	}
	loads := []*load{
		reading("who am I", server, people, func(p *person) request { return p.fill(of.whoAmI) }),
		changing("refresh", server, 16, people, of.granting(of.refresh)),
		changing("sign-in", server, 16, people, of.granting(of.signIn)),
	}
	if err := alternate(ctx, o.step, loads...); err != nil {
		return err
	}
	r.heading(o.against)
	for _, l := range loads {
		r.row(l, nil, "")
	}
	return nil
}
