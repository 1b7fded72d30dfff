package latchkeytest

import (
	"context"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/latchkey/latchkey/modules/mailer"
)

// Mail is an email that the application has sent.
type Mail struct {
	To, Subject, Text, HTML string
	// Link is the first URL in the text, and Token its token parameter. Either may be empty.
	Link, Token string
}

type inbox struct {
	mu     sync.Mutex
	unread []mailer.Message
}

func (i *inbox) Send(_ context.Context, message mailer.Message) error {
	i.mu.Lock()
	defer i.mu.Unlock()
	i.unread = append(i.unread, message)
	return nil
}

func (i *inbox) take(address string) (message mailer.Message, found bool) {
	i.mu.Lock()
	defer i.mu.Unlock()
	at := slices.IndexFunc(i.unread, func(m mailer.Message) bool { return strings.EqualFold(m.To, address) })
	if at >= 0 {
		message, i.unread = i.unread[at], slices.Concat(i.unread[:at], i.unread[at+1:])
	}
	return message, at >= 0
}

var linkPattern = regexp.MustCompile(`\w+://\S+`)

// Mail returns the next unread email to an email address. It fails the test if none arrives within 30 seconds.
func (a *App) Mail(address string) Mail {
	a.t.Helper()
	for deadline := time.Now().Add(30 * time.Second); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		if m, found := a.inbox.take(address); found {
			read := Mail{To: m.To, Subject: m.Subject, Text: m.Text, HTML: m.HTML, Link: linkPattern.FindString(m.Text)}
			if u, err := url.Parse(read.Link); err == nil {
				read.Token = u.Query().Get("token")
			}
			return read
		}
	}
	a.t.Fatalf("latchkeytest: no mail came for %s", address)
	return Mail{}
}
