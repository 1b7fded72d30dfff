package main

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/tidwall/gjson"
)

const (
	plainPassword     = "tulip-Harbour-47"
	checkedPermission = "report:read"
)

// person is a made-up user. Everything about one follows from a number.
type person struct {
	id, email, first, last  string
	access, refresh, cookie string
	// These are set in a crowd.
	tenant, session string
	// header goes with who-am-I, sign-in and refresh.
	header string
}

var syllables = strings.Fields("ba de fi go hu ka le mi no pu ra se ti vo wu za")

// personAt scatters ids and names, so that no index is written or read in order.
// First names are few and shared, and last names are nearly unique.
func personAt(n int) person {
	sum := sha256.Sum256(strconv.AppendInt(nil, int64(n), 10))
	word := func(seed []byte) (text string) {
		for _, b := range seed {
			text += syllables[b%16]
		}
		return text
	}
	p := person{id: uuid.UUID(sum[:16]).String(), first: word(sum[16:19]), last: word(sum[19:27])}
	p.email = fmt.Sprintf("%s%d@example.com", p.last, n)
	return p
}

func createdAt(n int) time.Time { return time.Unix(1.6e9+int64(n)*60, 0).UTC() }

func (p *person) whoAmI() request {
	return request{path: "/apis/v1/auth/me", token: p.access, header: p.header, want: p.id}
}

func (p *person) verify() request {
	return request{path: "/apis/v1/auth/verify?permission=" + checkedPermission, token: p.access, want: p.id}
}

func (p *person) signIn(c *client) error {
	return p.keepTokens(c.do(request{path: "/apis/v1/auth/login", body: `{"identifier":"` + p.email + `","password":"` + plainPassword + `"}`, header: p.header, want: p.id}))
}

// signInAdmin returns an access token of the first administrator.
func signInAdmin(server *process) (string, error) {
	answer, err := once(server.url, request{path: "/apis/v1/auth/login", body: `{"identifier":"admin","password":"` + plainPassword + `"}`})
	return gjson.GetBytes(answer, "token.access_token").Str, err
}

func (p *person) refreshTokens(c *client) error {
	return p.keepTokens(c.do(request{path: "/apis/v1/auth/refresh", body: `{"refresh_token":"` + p.refresh + `"}`, header: p.header, want: p.id}))
}

func (p *person) keepTokens(answer []byte, err error) error { return p.keep(answer, "token.", err) }

// keep takes the tokens from under a path of the answer.
func (p *person) keep(answer []byte, under string, err error) error {
	if err != nil {
		return err
	}
	spent := p.refresh
	p.access, p.refresh = gjson.GetBytes(answer, under+"access_token").Str, gjson.GetBytes(answer, under+"refresh_token").Str
	if p.access == "" || p.refresh == "" || p.refresh == spent {
		return errors.New("the answer has no new pair of tokens")
	}
	return nil
}

// reading is a load that goes round all of people.
func reading(name string, server *process, people []person, ask func(*person) request) *load {
	return &load{name: name, url: server.url, clients: 32, work: func(c *client, _, n int) error { return c.check(ask(&people[n%len(people)])) }}
}

// changing is a load in which each client goes round a share of people that no other touches.
func changing(name string, server *process, clients int, people []person, act func(*person, *client) error) *load {
	share, turns := len(people)/clients, make([]int, clients)
	return &load{name: name, url: server.url, clients: clients, work: func(c *client, worker, _ int) error {
		turns[worker]++
		return act(&people[worker*share+turns[worker]%share], c)
	}}
}
