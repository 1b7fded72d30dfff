package oauth_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/kit"
)

var stories = flag.Int("stories", 12, "how many seeds the property tests of ownership try, for each set-up")

// story is one seeded game between an owner, who reads the mail of an address, and somebody who does not.
type story struct {
	*Server
	env       *Env
	inbox     *MailServer
	providers map[string]*IdentityProvider
	random    *rand.Rand
	turns     []string

	owner, other *actor
	// password is the owner's, from when she has proved the address and set one.
	password string
	// factor is true once she has set up her own.
	factor bool
}

type move struct {
	name string
	play func()
}

// tell plays a story for each seed, on one server.
func tell(env *Env, settings []string, play func(*story)) {
	providers := map[string]*IdentityProvider{"google": env.IdentityProvider("google", "google"), "corp": env.IdentityProvider("corp", "oidc")}
	// Locks and cooldowns have tests of their own, and here would only make turns do nothing.
	inbox := env.Mail()
	s := env.Start(append(settings, "account.magic_link=true", "account.mail_cooldown=0s", "auth.lockout_attempts=1000000", "jobs.poll_interval=20ms")...)
	seen := map[string]int{}
	first, count := 0, *stories
	if env.Postgres { // It is slower, so it plays fewer stories, and other ones.
		first, count = count, (count+1)/2
	}
	for seed := first; seed < first+count; seed++ {
		st := &story{Server: s, env: env, inbox: inbox, providers: providers, random: rand.New(rand.NewPCG(uint64(seed), uint64(len(settings))))} //nolint:gosec // A story must repeat.
		cast := func(name string) *actor {
			return &actor{story: st, name: name, mailbox: fmt.Sprintf("%s%d@example.com", name, seed), browser: s.Visitor()}
		}
		st.owner, st.other = cast("owner"), cast("other")
		play(st)
		for kind, n := range map[string]int{"passkey": len(st.other.passkeys), "key": len(st.other.keys), "factor": len(st.other.backup), "session": len(st.other.sessions)} {
			seen[kind] += n
		}
	}
	for kind, n := range seen {
		if n == 0 {
			env.T.Errorf("in no story did the other person get a %s, so the stories show too little", kind)
		}
	}
}

func (s *story) take(moves []move) {
	next := moves[s.random.IntN(len(moves))]
	s.turns = append(s.turns, next.name)
	next.play()
}

func (a *actor) signedIn(name string, play func(*Session)) move {
	return move{a.name + " " + name, func() {
		if session := a.live(); session != nil {
			play(session)
		}
	}}
}

// arrivals are the ways in which somebody without the mailbox can come by a session.
func (s *story) arrivals() []move {
	a, address := s.other, s.owner.mailbox
	return []move{
		{"other registers the address", func() { a.enter(s.Post("/auth/register", J{"email": address, "password": a.newPassword()})) }},
		{"other registers their own", func() {
			password := a.newPassword()
			s.Post("/auth/register", J{"email": a.mailbox, "password": password})
			for _, letter := range a.links("verify-email") {
				s.Post("/auth/email/verify/confirm", J{"token": letter.Token()})
			}
			a.enter(s.TryLogin(a.mailbox, password))
		}},
		{"other claims the address at an untrusted provider", func() { a.comeBy(a.newIdentity("corp", address, s.random.IntN(4) > 0, false)) }},
		{"other claims the address at Google", func() { a.comeBy(a.newIdentity("google", address, s.random.IntN(4) > 0, false)) }},
	}
}

func (s *story) otherMoves() []move {
	a, address := s.other, s.owner.mailbox
	return append(s.arrivals(),
		move{"other tries what they have", func() { a.reaches("", address) }},
		move{"other has links mailed", func() {
			for _, route := range []string{"/auth/email/verify/request", "/auth/password/forgot", "/auth/magic-link"} {
				s.Post(route, J{"email": address})
				s.Post(route, J{"email": a.mailbox})
			}
		}},
		move{"other signs a browser in", func() {
			v := s.Visitor().Open("/account/login").Press("Sign in", "identifier", address, "password", a.passwordOrNew())
			a.cookies = append(a.cookies, v.Cookies())
		}},
		a.signedIn("adds a passkey", a.addPasskey),
		a.signedIn("adds a key", a.addKey),
		a.signedIn("adds a factor", func(session *Session) { a.addFactor(session) }),
		a.signedIn("adds everything", func(session *Session) { a.addPasskey(session); a.addKey(session); a.addFactor(session) }),
		a.signedIn("sets a password", func(session *Session) { a.setPassword(session) }),
		a.signedIn("links a provider", func(session *Session) {
			session.Post("/auth/oauth/link", a.codeFor(a.newIdentity([]string{"corp", "google"}[s.random.IntN(2)], a.mailbox, true, true)))
		}),
		a.signedIn("moves to the address", func(session *Session) { a.moveTo(session, address) }),
		a.signedIn("moves to their own", func(session *Session) { a.moveTo(session, a.mailbox) }),
	)
}

func (s *story) ownerResets() {
	a := s.owner
	token, password := a.askForLink("/auth/password/forgot", "reset-password"), a.newPassword()
	if s.Post("/auth/password/reset", J{"token": token, "new_password": password}).Status == 200 {
		s.password = password
	}
}

// ownerOpens does whatever the page of a verification link offers her, whoever caused the mail.
func (s *story) ownerOpens(letter Letter) {
	a, v := s.owner, s.owner.browser
	if s.random.IntN(3) == 0 {
		v = s.Visitor()
	}
	has := func(field string) bool { return strings.Contains(v.Body, `name="`+field+`"`) }
	if v.Open(letter.Link()); !has("token") {
		return
	}
	if !has("password") && !has("new_password") {
		v.Press("Verify email")
		return
	}
	for i := 0; i < len(a.passwords) && has("password"); i++ {
		v.Press("Verify email", "password", a.passwords[i])
	}
	if has("new_password") && strings.HasSuffix(v.At.Path, "verify-email") {
		if password := a.newPassword(); v.Press("Set password and verify", "new_password", password).Status == 200 {
			s.password = password
		}
	}
}

func (s *story) ownerMoves() []move {
	a := s.owner
	google := a.newIdentity("google", a.mailbox, true, true)
	return []move{
		{"owner registers", func() {
			a.browser.Open("/account/register").Press("Create account", "email", a.mailbox, "password", a.newPassword())
		}},
		{"owner opens her verification links", func() {
			for _, letter := range a.links("verify-email") {
				s.ownerOpens(letter)
			}
		}},
		{"owner resets", s.ownerResets},
		{"owner uses a magic link", func() {
			a.enter(s.Post("/auth/magic-link/confirm", J{"token": a.askForLink("/auth/magic-link", "magic-link")}))
		}},
		{"owner comes by Google", func() { a.comeBy(google) }},
		a.signedIn("sets a password", func(session *Session) {
			if a.setPassword(session).Status == 200 {
				s.password = a.passwords[len(a.passwords)-1]
			}
		}),
		a.signedIn("adds a factor", func(session *Session) { s.factor = a.addFactor(session) || s.factor }),
	}
}

// judge checks the property, if the owner has proved the address and has a password.
func (s *story) judge() {
	u, err := s.Users.Find(s.T.Context(), kit.DefaultTenant, s.owner.mailbox)
	for i := 0; s.password == "" && err == nil && u.EmailVerified && i < len(s.owner.passwords); i++ { // That of her registration.
		if s.TryLogin(u.Email, s.owner.passwords[i]).Status == 200 {
			s.password = s.owner.passwords[i]
		}
	}
	if s.password == "" {
		return
	}
	want := map[bool]string{false: "OK", true: "MFA_REQUIRED"}[s.factor]
	ways, got := s.other.reaches(u.ID, s.owner.mailbox), s.TryLogin(s.owner.mailbox, s.password).Outcome()
	if len(ways) > 0 || got != want {
		s.T.Fatalf("the other person opens %s by %q, and its owner's sign-in is %s, want %s, after:\n%s", s.owner.mailbox, ways, got, want, strings.Join(s.turns, "\n"))
	}
}

func TestAStrangerKeepsNothingOfAnAddressThatItsOwnerHasProved(t *testing.T) {
	t.Parallel()
	for name, settings := range map[string][]string{
		"by default":       nil,
		"unverified too":   {"auth.require_verified_email=false"},
		"with no user yet": {"account.conceal_existing_email=true", "account.create_after_verification=true"},
	} {
		t.Run(name, func(t *testing.T) {
			Each(t, func(_ *testing.T, env *Env) {
				tell(env, settings, func(s *story) {
					other, owner := s.otherMoves(), s.ownerMoves()
					s.take(slices.Concat(s.arrivals(), owner[:1]))
					for turn := range 14 {
						// The stranger has a head start, or the owner would seldom find anything in her way.
						if s.random.IntN(14) >= 2+turn/2 {
							s.take(other)
							continue
						}
						s.take(owner)
						s.judge()
					}
					s.take([]move{{"owner resets", s.ownerResets}})
					s.judge()
				})
			})
		})
	}
}

func TestAThiefKeepsNothingAfterAccessIsReset(t *testing.T) {
	Each(t, func(_ *testing.T, env *Env) {
		tell(env, []string{"auth.require_verified_email=false"}, func(s *story) {
			thief, address := s.other, s.owner.mailbox
			id := s.AddUser(strings.TrimSuffix(address, "@example.com")).ID
			if thief.enter(s.TryLogin(address, Password)); s.random.IntN(3) > 0 {
				thief.passwords = []string{Password}
			}
			moves := s.otherMoves()
			for range 10 {
				s.take(moves)
			}

			s.turns = append(s.turns, "access is reset")
			admin := s.Login("admin")
			reset := func() *Response { return admin.Post("/user/"+id+"/reset-access", J{"email": address}) }
			r := reset()
			if r.Outcome() == "EMAIL_EXISTS" { // The thief moved the account, and uses another under the address that it left.
				squatter, err := s.Users.Find(s.T.Context(), kit.DefaultTenant, address)
				Must(s.T, err)
				admin.Delete("/user/" + squatter.ID).OK()
				r = reset()
			}
			r.OK()
			links := s.owner.links("reset-password")
			for range 2 {
				s.take(moves)
			}
			Equal(s.T, "ways in before the owner is back", thief.reaches(id, address), nil)

			s.password = s.owner.newPassword()
			for _, letter := range links { // Only the one that was mailed last is not void.
				s.Post("/auth/password/reset", J{"token": letter.Token(), "new_password": s.password})
			}
			s.judge()
			s.TryLogin(address, s.password).OK().Has("user.id", id)
		})
	})
}
